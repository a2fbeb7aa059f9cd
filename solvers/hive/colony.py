"""The colony: its sites, and which trip the next bee makes. It is the bees algorithm of Furlan 2011, section 4.2."""

from dataclasses import dataclass, replace

import numpy as np

from domain.check import Verdict, check
from domain.instance import Floats
from domain.schedule import Schedule
from solvers.hive.patches import Neighbours, Patch
from solvers.hive.trips import Errand, Find, Trip
from solvers.hive.tuning import P
from solvers.run import Run

LARGEST_MODEL = 1700  # cells; a larger plant is optimised in sub-plants
SUB_PLANT = 500  # cells
FORAGING: tuple[Errand, ...] = ("reheat", "cross", "optimize")


@dataclass(eq=False)
class Site:
    plan: Verdict
    fruitless: float = 0.0  # seconds of search since its last gain


class Colony:
    def __init__(self, run: Run, seconds: float, bees: int) -> None:
        self._run, self._seconds, self._bees, self._rng = run, seconds, bees, run.rng
        self._instance, self._neighbours = run.instance, Neighbours(run.instance, run.rng)
        self._cells = run.instance.shape[0] * (run.instance.shape[1] - 1)
        self._sites = [Site(run.best)]
        self._away: dict[Trip, tuple[Site, Verdict]] = {}
        self._gain, self._spent = dict.fromkeys(FORAGING, 0.0), dict.fromkeys(FORAGING, 1e-3)
        self._touched = run.touched
        self._scout_seconds = min(P["scout"] * self._cells, P["most"] * seconds)
        rounds = max(1, int(P["scouts"] * seconds / self._scout_seconds))
        self._scouts = min(rounds * bees, 16)
        self._agenda: list[tuple[Errand, float]] = []
        if self._touched.size:
            self._agenda += [("reheat", min(0.05 * seconds, self._scout_seconds))] * bees
        self._agenda.append(("scout", min(0.02 * seconds, 0.1 * self._scout_seconds)))
        if self._cells <= 700:
            self._agenda += [("scout", 0.02)] * (bees - 1) + [("prove", seconds * min(0.5, P["proof"] / self._cells))]
        if not (run.start and self._scout_seconds > 0.3 * seconds and run.start.improves_on(run.fallback)):
            self._agenda += [("scout", self._scout_seconds)] * self._scouts
        self._agenda.append(("bound", 0.04 * seconds * min(bees, 2)))
        self._proofs, self._sent = 0, 0

    def next_trip(self, left: float) -> Trip:
        """First the agenda, then foraging at the sites, of which fewer are kept as time runs out."""
        self._sites.sort(key=lambda site: site.plan.score)
        if not self._agenda:
            del self._sites[max(1, round(self._scouts * min(1.0, left / (0.6 * self._seconds)))) :]
            self._plan_ahead(left)
        errand, seconds = self._agenda.pop(0) if self._agenda else (self._most_rewarding(), None)
        site = self._sites[int(len(self._sites) * self._rng.random() ** 2) if seconds is None else 0]
        trip = self._trip(errand, site, seconds)
        if trip.errand == "scout":
            site = Site(site.plan)
        self._sent += 1
        trip = replace(trip, seconds=min(trip.seconds, left))
        self._away[trip] = site, site.plan
        return trip

    def welcome(self, trip: Trip, find: Find, seconds: float) -> None:
        """Take in what a bee brings, so many seconds after it left."""
        site, began_with = self._away.pop(trip) if find.last else self._away[trip]
        before = site.plan
        if find.schedule:
            plan = check(self._instance, find.schedule)
            if P["log"] and not plan.valid:
                print("INVALID", trip.errand, plan.breaches[:1])
            if trip.errand == "scout" and plan.valid and site not in self._sites:
                site.plan = plan
                self._sites.append(site)
            for candidate in (plan, self._merged(site.plan, began_with, plan)):
                if candidate and candidate.improves_on(site.plan):
                    site.plan, site.fruitless = candidate, 0.0
            self._run.offer(site.plan)
        if trip.errand in FORAGING:
            gain = before.score.cost - site.plan.score.cost
            self._gain[trip.errand] += gain if before.score[:3] == site.plan.score[:3] else 0.01 * before.score.cost
            if P["log"] and gain:
                print(f"{self._run.stop.elapsed:.1f} {trip.errand} {gain:.0f} -> {site.plan.score.cost:.0f}")
            if find.last:
                site.fruitless += seconds
                self._spent[trip.errand] += seconds
                fading = 0.5 ** (seconds / (0.2 * self._seconds))
                for errand in FORAGING:
                    self._gain[errand] *= fading
                    self._spent[errand] *= fading
        elif P["log"] and find.last:
            print(f"{self._run.stop.elapsed:.1f} {trip.errand} {site.plan.score.cost:.0f} {find.lower_bound}")

    def _merged(self, now: Verdict, began_with: Verdict, found: Verdict) -> Verdict | None:
        """A bee's change, made to a site that another bee has changed meanwhile. Distant patches don't clash."""
        if now is began_with or not found.improves_on(began_with):
            return None
        old, new = began_with.schedule, found.schedule
        made = np.where(new.made != old.made, new.made, now.schedule.made)
        return check(
            self._instance, Schedule(made, np.where(new.carried != old.carried, new.carried, now.schedule.carried))
        )

    def _plan_ahead(self, left: float) -> None:
        """Try for a proof once the bound is near, and send a scout in place of a site that is worked out."""
        run = self._run
        near = run.lower_bound is not None and run.lower_bound > 0.985 * run.best.cost.total
        if near and not self._proofs and self._cells <= LARGEST_MODEL:
            self._proofs += 1
            self._agenda.append(("prove", 0.5 * left))
        for site in self._sites:
            if site.fruitless > 3 * self._scout_seconds and left > 1.5 * self._scout_seconds:
                site.fruitless = 0.0
                if site is not self._sites[0]:
                    self._sites.remove(site)
                self._agenda.append(("scout", self._scout_seconds))
                break

    def _most_rewarding(self) -> Errand:
        """Each search has time in proportion to what it has lately gained a second, and never none."""
        errands = [
            errand
            for errand in FORAGING
            if (errand != "cross" or len(self._sites) > 1) and {"optimize": "m"}.get(errand, errand[0]) in P["kinds"]
        ] or ["reheat"]
        spent = np.array([self._spent[errand] for errand in errands])
        rates = np.array([self._gain[errand] for errand in errands]) / spent
        shares = P["floor"] + rates / (rates.sum() or 1.0)
        return errands[int(np.argmin(spent / shares))]

    def _trip(self, errand: Errand, site: Site, seconds: float | None) -> Trip:
        rng, instance, seed = self._rng, self._instance, int(self._rng.integers(2**63))
        trip = Trip(errand, site.plan.schedule, Patch.whole(instance), seconds or P["mips"], seed)
        if errand == "scout":
            return replace(
                trip, afresh=bool(any(site.plan.score[:3]) or site.plan.cost.backlog) and self._sent % 2 == 0
            )
        if errand not in FORAGING:
            return trip
        item, period = self._spot(site.plan, net_change=seconds is not None)
        if errand == "optimize":
            patch = self._neighbours.patch(item, period, P["mipc"], int(rng.integers(3, 17)))
            if self._cells <= LARGEST_MODEL:
                return replace(trip, patch=patch)
            wider = self._neighbours.around(item, SUB_PLANT // instance.shape[1])
            return replace(trip, patch=patch, around=np.union1d(patch.items, wider))
        periods = int(rng.integers(P["pw"] // 2, P["pw"] * 3 // 2 + 1))
        patch = self._neighbours.patch(item, period, min(P["patch"], periods * instance.shape[0]), periods)
        seconds = seconds or min(
            P["trip"] * patch.items.size * (patch.end - patch.first) * (0.5 if errand == "reheat" else 0.25),
            0.1 * self._seconds,
        )
        others = [other for other in self._sites if other is not site]
        donor = others[rng.integers(len(others))].plan.schedule if errand == "cross" else None
        return replace(trip, patch=patch, seconds=seconds, donor=donor)

    def _spot(self, plan: Verdict, net_change: bool) -> tuple[int, int]:
        """An item and a period to work around: where the plant has changed, where the plan is in trouble, or anywhere."""
        rng, (count, periods) = self._rng, self._instance.shape
        spots = self._touched if net_change else np.argwhere(self._trouble(plan)) if rng.random() < 0.4 else []
        item, period = (
            spots[rng.integers(len(spots))] if len(spots) else (rng.integers(count), rng.integers(1, periods))
        )
        return int(item), int(period)

    def _trouble(self, plan: Verdict) -> Floats:
        instance, ledger = self._instance, plan.ledger
        trouble = ledger.short + ledger.below_safety + ledger.late * ~instance.items.may_wait[:, None]
        steps, periods = np.nonzero((plan.workload.overtime[instance.routing.resource] > 0) & plan.workload.ready)
        trouble[instance.routing.item[steps], periods] = 1
        return trouble
