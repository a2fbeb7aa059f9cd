"""Netting: from a plant's rows to the instance that a solver sees."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from domain.capacity import Capacity
from domain.catalog import Catalog
from domain.faults import BadInput, Fault
from domain.horizon import Horizon
from domain.instance import Floats, Instance
from domain.needs import DEMANDED, RESERVED, Need, lay_out, open_demand, pass_phantoms
from domain.plan import Plan
from domain.plant import Plant
from domain.references import item_faults
from domain.supplies import Supply, book, cells, living_lots, open_orders, reservations, stock_sums


@dataclass(frozen=True, eq=False)
class Netted:
    """An instance, and the ids and dates that it stands for."""

    plant: Plant
    previous: Plan | None
    instance: Instance
    bare: Instance  # before supply orders and the previous plan have their say
    horizon: Horizon
    catalog: Catalog
    capacity: Capacity
    stock: Floats  # by item, negative sums included
    needs: list[Need]  # what `demand` and `reserved` are made of
    stranded: list[Need]  # of phantoms that have no valid BOM line when they are needed
    supplies: list[Supply]  # supply orders and frozen lots
    movable: list[Supply]  # the previous plan's lots past the frozen periods
    frozen_periods: int


def net(plant: Plant, now: datetime, previous: Plan | None = None) -> Netted:
    """Rows that name an unknown item or resource are left out. A plant that can have no plan is bad input."""
    if previous is not None and previous.plant != plant.id:
        cause = f"is a plan of the plant {previous.plant!r}, not of {plant.id!r}"
        raise BadInput([Fault(cause, "previous plan", field="plant")])
    if faults := item_faults(plant):
        raise BadInput(faults)
    horizon = Horizon(plant, now)
    catalog = Catalog(plant, horizon)
    capacity = Capacity(plant, catalog, horizon)
    stock, demand = stock_sums(plant, catalog), open_demand(plant, catalog, horizon)
    bare = _bare_instance(horizon, catalog, capacity, stock, demand)

    frozen = min(plant.settings.frozen_periods, horizon.last) if previous else 0
    lots = living_lots(plant, previous, catalog, horizon) if previous else []
    movable = [lot for lot in lots if lot.period > frozen]
    supplies = open_orders(plant, catalog, horizon) + [lot for lot in lots if lot.period <= frozen]

    booked = book(bare, supplies)
    needs, stranded = pass_phantoms([*demand, *reservations(bare, supplies, horizon)], bare, catalog, booked.receipts)
    instance = replace(
        booked,
        demand=_totals(bare.shape, needs, DEMANDED),
        reserved=_totals(bare.shape, needs, RESERVED),
        plannable=bare.plannable & (bare.items.phantom[:, None] | (np.arange(horizon.last + 1) > frozen)),
        had_lot=cells(bare, movable),
    )
    netted = Netted(
        plant, previous, instance, bare, horizon, catalog, capacity, stock, needs, stranded, supplies, movable, frozen
    )
    if previous is None:
        return netted
    return replace(netted, instance=replace(instance, change_weight=_change_weights(netted, previous)))


def _bare_instance(
    horizon: Horizon, catalog: Catalog, capacity: Capacity, stock: Floats, demand: list[Need]
) -> Instance:
    shape = len(catalog.ids), horizon.last + 1
    leads, lead_of = np.unique(np.array(catalog.lead_days, dtype=np.float64), return_inverse=True)
    draws = np.array([horizon.releases(int(lead)).period for lead in leads], dtype=np.int64).reshape(-1, shape[1])
    draw_period = draws[lead_of]
    too_soon = np.array(catalog.bought, dtype=bool)[:, None] & (draw_period == 0)
    receipts = np.zeros(shape)
    receipts[:, 0] = np.maximum(stock, 0)
    return Instance(
        catalog.items,
        catalog.bom,
        capacity.routing,
        capacity.resources,
        demand=_totals(shape, demand, DEMANDED),
        receipts=receipts,
        reserved=np.zeros(shape),
        firm=np.zeros(shape, dtype=bool),
        plannable=catalog.bom_valid & ~too_soon & (catalog.items.phantom[:, None] | (horizon.days_worked > 0)),
        draw_period=draw_period,
        had_lot=np.zeros(shape, dtype=bool),
        change_weight=np.zeros(shape),
    )


def _totals(shape: tuple[int, int], needs: list[Need], rank: int) -> Floats:
    return lay_out(shape, ((need.item, need.period, need.quantity) for need in needs if need.rank == rank))


def _change_weights(netted: Netted, previous: Plan) -> Floats:
    """A lot is no change where the previous plan didn't reach, or where an order has or had production anyway."""
    instance, horizon = netted.instance, netted.horizon
    reached = [horizon.period(date) for date in previous.periods] or [0]
    periods = np.arange(horizon.last + 1)
    weighed = (periods > netted.frozen_periods) & (periods >= min(reached)) & (periods <= max(reached))
    former_orders = [
        Supply(netted.catalog.index[lot.item], horizon.receipt_period(lot.due), lot.quantity, lot.status, lot.id)
        for lot in previous.lots
        if lot.status != "planned" and lot.item in netted.catalog.index
    ]
    ordered = cells(instance, netted.supplies) | (cells(instance, former_orders) & ~instance.had_lot)
    return netted.plant.settings.stability * instance.setup_costs[:, None] * (weighed & ~ordered)
