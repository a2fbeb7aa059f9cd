"""The planning rules: plants, netting, checking and plans. No I/O and no clock."""
