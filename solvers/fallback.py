"""The plan that every valid plant has: lot-for-lot, cut to the hours and components that there are."""

import numpy as np

from domain.carry_over import carry_setups, drop_idle_carries
from domain.check import Verdict, check
from domain.instance import NONE, Floats, Instance, Ints
from domain.ledger import add_draws, least_ahead, pass_through, phantom_spare, uncovered
from domain.mrp import plain_mrp
from domain.quantities import DUST, LotRule, tidy
from domain.schedule import Schedule
from domain.workload import planned_overloads, weigh_workload
from solvers.hours_left import HoursLeft


def fallback(instance: Instance, start: Schedule | None = None) -> Verdict:
    """A valid schedule: `start` repaired, or without one, plain MRP's, repaired if need be."""
    if start is None:
        mrp = check(instance, plain_mrp(instance))
        if mrp.valid:
            return mrp
    repaired = check(instance, repair(instance, start or Schedule.empty(instance)))
    if repaired.valid:
        return repaired
    return fallback(instance) if start else check(instance, Schedule.empty(instance))


def repair(instance: Instance, start: Schedule) -> Schedule:
    """Keep what can stay of `start`, and make the rest of the need as near its date as the plant allows."""
    made = np.where(instance.plannable & ~instance.items.phantom[:, None], start.made, 0.0)
    for item in np.flatnonzero(instance.items.smallest_lot).tolist():
        made[item] = [LotRule.of(instance.items, item).round_down(lot) for lot in made[item].tolist()]
    hours = HoursLeft(instance, _relieve_overloads(instance, made, start.carried))

    drawn, overdue = np.zeros(instance.shape), np.zeros(instance.shape)
    for item in range(instance.shape[0]):
        need = uncovered(instance, item, drawn[item])
        _trim(instance, item, made[item], drawn[item], hours)
        overdue[item] = _top_up(instance, item, made[item], need, hours)
        add_draws(instance, drawn, item, made[item] + overdue[item])

    # A lot that has to wait takes its phantoms' need along, to a period whose BOM lines may ask for something else.
    for _ in range(2 * instance.shape[1]):
        _cut_to_supply(instance, made, overdue, hours)
        assumed, made, overdue = made, pass_through(instance, made), np.zeros(instance.shape)
        if np.allclose(made, assumed, rtol=DUST, atol=DUST):
            break
    return carry_setups(instance, pass_through(instance, tidy(made)), hours.carried)


def _cut_to_supply(instance: Instance, made: Floats, overdue: Floats, hours: HoursLeft) -> None:
    """Up the BOM, let lots wait for their components; then down it, drop what is no longer needed."""
    drawn = np.zeros(instance.shape)
    for item in reversed(range(instance.shape[0])):
        _wait_for_supply(instance, item, made, overdue[item], drawn, hours)
        add_draws(instance, drawn, item, made[item])

    drawn = np.zeros(instance.shape)
    for item in range(instance.shape[0]):
        _trim(instance, item, made[item], drawn[item], hours)
        add_draws(instance, drawn, item, made[item])


def _relieve_overloads(instance: Instance, made: Floats, carried: Ints) -> Schedule:
    """Drop the lots of each overloaded period, and if that isn't enough, the setup made there to be carried."""
    while True:
        schedule = Schedule(made, drop_idle_carries(instance, made, carried))
        overloaded = planned_overloads(instance, weigh_workload(instance, schedule))
        if not overloaded.any():
            return schedule
        steps, periods = np.nonzero(overloaded[instance.routing.resource])
        lots, carried = (instance.routing.item[steps], periods), schedule.carried
        if not made[lots].any():
            carried[:, 1:][overloaded[:, :-1]] = NONE
        made[lots] = 0


def _trim(instance: Instance, item: int, lots: Floats, drawn: Floats, hours: HoursLeft) -> None:
    """Cut the last lots until nothing is made beyond need."""
    rule = LotRule.of(instance.items, item)
    need = np.cumsum(drawn + instance.reserved[item] + instance.demand[item] - instance.receipts[item])
    dust = DUST * np.abs(need).max()
    for period in reversed(np.flatnonzero(lots).tolist()):
        wanted = need[period:].max() + instance.items.safety_stock[item] - lots[:period].sum()
        lot = rule.round_up(wanted) if wanted > dust else 0.0
        if lot < lots[period] - dust:
            hours.add(item, period, lot - lots[period])
            lots[period] = lot
        if lot:
            return


def _top_up(instance: Instance, item: int, lots: Floats, need: Floats, hours: HoursLeft) -> Floats:
    """Add what the lots don't cover, on time or earlier. Return, by period, what there are no such hours for."""
    rule, dust = LotRule.of(instance.items, item), DUST * need[-1]
    has_lot, overdue = (lots > 0).tolist(), np.zeros(lots.size)
    plannable = np.flatnonzero(instance.plannable[item]).tolist()
    lacks, added = (need - np.cumsum(lots)).tolist(), 0.0
    for due, lack in enumerate(lacks):
        if lack - added <= dust:
            continue
        periods = [period for period in reversed(plannable) if period <= due]
        # A larger lot disturbs the plan less than a new one.
        choices = [(period, False) for period in periods if has_lot[period]][:2] + [
            (period, True) for period in periods
        ]
        for period, overtime in choices:
            most = rule.round_down(lots[period] + hours.room(item, period, overtime))
            more = min(rule.round_up(lots[period] + lack - added), most) - lots[period]
            if more > dust:
                hours.add(item, period, more)
                lots[period] += more
                added += more
            if lack - added <= dust:
                break
        else:
            late = next((period for period in plannable if period >= due), None)
            if late is not None:
                overdue[late] += rule.round_up(lack - added)
                added += rule.round_up(lack - added)
    return overdue


def _wait_for_supply(
    instance: Instance, item: int, made: Floats, overdue: Floats, drawn: Floats, hours: HoursLeft
) -> None:
    """Make each lot, and what is overdue, as soon as its components and hours are there."""
    lines, rule, lots = instance.lines_of(item), LotRule.of(instance.items, item), made[item]
    parts, uses = instance.bom.component[lines], instance.bom.quantity[lines]
    own = np.cumsum(instance.receipts[parts] - instance.reserved[parts], axis=1)
    own[instance.items.phantom[parts]] = phantom_spare(instance, parts[instance.items.phantom[parts]])
    supply = own + np.cumsum(made[parts] - drawn[parts], axis=1)
    spare = least_ahead(supply)[:, instance.draw_period[item]]
    if not overdue.any() and (np.cumsum(uses * lots, axis=1) * (1 - DUST) <= np.maximum(spare, 0)).all():
        return
    owed, dust, taken = 0.0, DUST * (lots.sum() + overdue.sum()), np.zeros(parts.size)
    for period in np.flatnonzero(instance.plannable[item]).tolist():
        owed += lots[period] + overdue[period]
        used = uses[:, period] > 0
        possible = ((spare[used, period] - taken[used]) / uses[used, period]).min(initial=np.inf)
        most = rule.round_down(min(possible, lots[period] + hours.room(item, period)))
        lot = min(rule.round_up(owed), most) if min(owed, most) > dust else 0.0
        if lot != lots[period]:
            hours.add(item, period, lot - lots[period])
        lots[period] = lot
        owed -= lot
        taken += uses[:, period] * lot
