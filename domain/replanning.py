"""What a re-plan takes from the previous plan: its schedule, and whether anything that matters has changed."""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from domain.check import Verdict, check
from domain.instance import NONE
from domain.ledger import pass_through
from domain.needs import lay_out
from domain.netting import Netted
from domain.plan import Lot, Plan
from domain.schedule import Schedule
from domain.supplies import Supply


def shifted_schedule(netted: Netted, previous: Plan) -> Schedule:
    """The previous plan on this horizon, less what has become an order or is frozen. It may be invalid."""
    instance, horizon, capacity = netted.instance, netted.horizon, netted.capacity
    made = lay_out(instance.shape, (lot[:3] for lot in netted.movable if lot.period <= horizon.last))
    carried = Schedule.empty(instance).carried
    for setup in previous.setups:
        if setup.carried and (step := capacity.step_index.get((setup.item, setup.resource))) is not None:
            resource, period = capacity.index[setup.resource], horizon.period(setup.date)
            if 0 < period <= horizon.last and instance.resources.carry_over[resource]:
                carried[resource, period] = step
    carried[carried[:, 1] != instance.resources.set_up_for, 1] = NONE
    return Schedule(pass_through(instance, made), carried)


def fingerprint(netted: Netted, lots: Iterable[Lot], orders: Iterable[Supply] | None = None) -> str:
    """Of all that a solver is told about the plant, and of the lots that it answered with."""
    digest, settings = hashlib.sha256(), netted.plant.settings
    for array in _arrays(netted.bare):
        digest.update(array.tobytes())
    given = sorted(order[:4] for order in (netted.supplies if orders is None else orders) if order.status != "planned")
    planned = [(lot.item, lot.due.toordinal(), float(lot.quantity)) for lot in lots if lot.status == "planned"]
    names = netted.catalog.ids, netted.capacity.ids, netted.horizon.due
    digest.update(repr((names, settings.frozen_periods, float(settings.stability), given)).encode())
    digest.update("\0".join(lot[0] for lot in planned).encode(errors="replace"))
    digest.update(np.array([lot[1:] for lot in planned], dtype=np.float64).tobytes())
    return digest.hexdigest()[:32]


def standing_schedule(netted: Netted, previous: Plan, known: str) -> Verdict | None:
    """The previous schedule, if the plant still has the fingerprint `known` but for the ERP's echo of that plan."""
    before = {lot.id: lot for lot in previous.lots}
    orders, echoed, newly_released = [], set(), False
    for order in netted.supplies:
        if order.status == "planned":
            continue
        lot = before.get(order.replaces or "")
        if lot and lot.status == "planned" and lot.id not in echoed and _is_same(netted, order, lot):
            echoed.add(lot.id)
            newly_released |= order.status == "released"
        elif order.status == "released" and order.id in before and before[order.id].status == "firm":
            orders.append(order._replace(status="firm"))
            newly_released = True
        else:
            orders.append(order)

    living = len(netted.movable) + sum(supply.status == "planned" for supply in netted.supplies)
    all_there = living + len(echoed) == sum(lot.status == "planned" for lot in previous.lots)
    if not all_there or fingerprint(netted, previous.lots, orders) != known:
        return None
    verdict = check(netted.instance, shifted_schedule(netted, previous))
    # A release frees components and setup hours, which may now serve what was short.
    may_serve_more = newly_released and any(verdict.score.missed)
    return verdict if verdict.valid and not may_serve_more else None


def _is_same(netted: Netted, order: Supply, lot: Lot) -> bool:
    same_place = (netted.catalog.ids[order.item], netted.horizon.due[order.period]) == (lot.item, lot.due)
    return same_place and math.isclose(order.quantity, lot.quantity, rel_tol=1e-8)


def _arrays(part: Any) -> list[np.ndarray]:
    if not is_dataclass(part):
        return [part]
    return [array for field in fields(part) for array in _arrays(getattr(part, field.name))]
