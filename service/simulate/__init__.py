"""Roll a plant through many periods of changing demand, and see what its plans really cost."""
