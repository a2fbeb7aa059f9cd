"""CloudEvents in and out. Nothing here needs a broker."""
