"""Plain MRP, cut to the hours and components that there are."""

from solvers.run import Run


def search(run: Run) -> None:
    """Every run begins with this plan; a re-plan keeps the previous one, repaired, where that is better."""
    run.offer(run.best)
