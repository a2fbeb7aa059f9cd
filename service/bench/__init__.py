"""Compare methods on a set of plants: the trials, their records in a CSV file, the measures and the plot."""
