"""A schedule's lots, with ids that last from plan to plan, and the changes between two plans."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np

from domain.faults import BadInput, Fault
from domain.instance import Floats
from domain.netting import Netted
from domain.plan import Lot, LotChange
from domain.quantities import LotRule
from domain.supplies import Supply

MOST_LOTS = 2_000_000
LOT_ID = re.compile(r"L([0-9]{1,15})")

Cut = tuple[int, float]  # a lot's period and quantity


def write_lots(netted: Netted, made: Floats) -> tuple[tuple[Lot, ...], int]:
    """All lots by due date and item, and the number of the next new one."""
    catalog, horizon = netted.catalog, netted.horizon
    orders = {order.id for order in netted.plant.orders.values()}
    numbers = count(_first_free_number(netted))
    former = defaultdict(list)
    for lot in netted.movable:
        if lot.id not in orders:
            former[lot.item].append(lot)

    # An order that took a lot's id without naming the lot keeps that id, and the lot gets another.
    entries = [
        (period, catalog.ids[item], quantity, status, "" if status == "planned" and name in orders else name)
        for item, period, quantity, status, name, _ in netted.supplies
    ]
    for item, cuts in _cut(netted, made).items():
        named = _inherit(cuts, former[item]) if item in former else [(cut, "") for cut in cuts]
        entries += [(period, catalog.ids[item], quantity, "planned", name) for (period, quantity), name in named]
    entries.sort(key=lambda entry: (entry[0], entry[1], -entry[2], entry[4]))

    releases = dict(zip(catalog.ids, (horizon.releases(days).day for days in catalog.lead_days), strict=True))
    bought, due = dict(zip(catalog.ids, catalog.bought, strict=True)), horizon.due
    lots = tuple(
        Lot(
            name or f"L{next(numbers)}",
            item,
            size,
            due[t],
            releases[item][t],
            "buy" if bought[item] else "make",
            status,
        )
        for t, item, size, status, name in entries
    )
    return lots, next(numbers)


def list_changes(before: Sequence[Lot], after: Sequence[Lot]) -> tuple[LotChange, ...]:
    old, living = {lot.id: lot for lot in before}, {lot.id for lot in after}
    changes = [LotChange("cancel", lot.id, lot, None) for lot in before if lot.id not in living]
    for lot in after:
        if (was := old.get(lot.id)) is None:
            changes.append(LotChange("create", lot.id, None, lot))
        elif was != lot:
            changes.append(LotChange("change", lot.id, was, lot))
    return tuple(changes)


def _cut(netted: Netted, made: Floats) -> dict[int, list[Cut]]:
    items = netted.instance.items
    counts = made.sum(axis=1) / items.largest_lot
    if counts.sum() > MOST_LOTS:
        cause = f"is so small that the plan would have more than {MOST_LOTS:,} lots"
        raise BadInput([Fault(cause, "items", netted.catalog.ids[int(counts.argmax())], "max_lot")])
    cuts: dict[int, list[Cut]] = defaultdict(list)
    largest, where = items.largest_lot.tolist(), np.nonzero((made > 0) & ~items.phantom[:, None])
    for item, period, quantity in zip(where[0].tolist(), where[1].tolist(), made[where].tolist(), strict=True):
        if quantity <= largest[item]:
            cuts[item].append((period, quantity))
        else:
            cuts[item] += [(period, size) for size in LotRule.of(items, item).split(quantity)]
    return cuts


def _inherit(cuts: list[Cut], former: list[Supply]) -> Iterator[tuple[Cut, str]]:
    """Give one item's lots the ids of its former ones: first the unchanged, then the resized, then the moved."""
    likenesses: list[Callable[[int, float], object]] = [lambda t, size: (t, f"{size:.9g}"), lambda t, size: t]
    for likeness in likenesses:
        alike = defaultdict(list)
        for lot in reversed(former):
            alike[likeness(lot.period, lot.quantity)].append(lot)
        unmatched = []
        for period, quantity in cuts:
            if group := alike.get(likeness(period, quantity)):
                lot = group.pop()
                yield (period, lot.quantity if math.isclose(quantity, lot.quantity) else quantity), lot.id
            else:
                unmatched.append((period, quantity))
        cuts, former = unmatched, [lot for group in alike.values() for lot in reversed(group)]

    new, old = defaultdict(list), defaultdict(list)
    for cut in reversed(cuts):
        new[cut[0]].append(cut)
    for lot in reversed(former):
        old[lot.period].append(lot.id)
    for _, period, was in sorted((abs(period - was), period, was) for period in new for was in old):
        while new[period] and old[was]:
            yield new[period].pop(), old[was].pop()
    yield from ((cut, "") for group in new.values() for cut in group)


def _first_free_number(netted: Netted) -> int:
    """Above every id that a plan or an order has used, so that none comes back with another meaning."""
    used = [name for order in netted.plant.orders.values() for name in (order.id, order.lot) if name]
    first = 1
    if previous := netted.previous:
        used += [lot.id for lot in previous.lots] + [c.lot for c in previous.changes if c.action == "cancel"]
        first = previous.next_lot
    return max([first, *(int(match[1]) + 1 for match in map(LOT_ID.fullmatch, used) if match)])
