"""An `Instance` in, a `Schedule` out: the model, its back ends and the methods."""
