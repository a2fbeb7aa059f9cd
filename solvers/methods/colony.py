"""How the bees algorithm shares out its bees (Furlan 2011, Algorithm 4.4)."""

from collections.abc import Sequence
from typing import TypeVar

from solvers.run import Run

Site = TypeVar("Site")


def recruit(run: Run, ranked: Sequence[Site]) -> list[tuple[Site, int]]:
    """Choose `mb` sites at random. The best `eb` of those get `nep` bees each, and the others `nsp`."""
    colony = run.parameters
    chosen = sorted(run.rng.permutation(len(ranked))[: colony["mb"]].tolist())
    return [(ranked[site], colony["nep" if rank < colony["eb"] else "nsp"]) for rank, site in enumerate(chosen)]


def has_time_for(run: Run, rank: int, seconds: float) -> bool:
    """Whether this site and the better ones can each have `seconds`. Many half-searched plans lose to a few done."""
    return rank == 0 or (rank + 1) * seconds <= run.stop.remaining
