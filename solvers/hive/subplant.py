"""A few items cut out of a plant, with the hours and components that the rest leaves them. It is an `Instance`."""

from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np

from domain.check import Verdict
from domain.instance import NONE, Flags, Instance, Ints
from domain.ledger import draws, pass_through
from domain.schedule import Schedule
from domain.workload import by_resource

Table = TypeVar("Table")


@dataclass(frozen=True, eq=False)
class SubPlant:
    instance: Instance
    start: Schedule
    items: Ints  # where its items, steps and resources stand in the whole plant
    steps: Ints
    resources: Ints
    free: Flags  # by its own item: may be planned anew; the others' lots are given, like firm orders

    def paste(self, plant: Instance, whole: Schedule, part: Schedule) -> Schedule:
        made, carried = whole.made.copy(), whole.carried.copy()
        made[self.items[self.free]] = part.made[self.free]
        carried[self.resources] = np.append(self.steps, NONE)[part.carried]
        return Schedule(pass_through(plant, made), carried)


def cut_out(plant: Instance, plan: Verdict, chosen: Ints) -> SubPlant:
    """The chosen items are free. Their components come along, and so do all that compete with them for a carry."""
    bom, routing, made = plant.bom, plant.routing, plan.schedule.made
    free = _free_items(plant, chosen)
    lines = free[bom.parent]
    used = np.bincount(routing.resource[free[routing.item]], minlength=len(plant.resources.hours)) > 0
    steps = free[routing.item] | (used & plant.resources.carry_over)[routing.resource]
    kept = free.copy()
    kept[bom.component[lines]] = kept[routing.item[steps]] = True
    item_at, step_at, resource_at = (np.append(np.cumsum(mask) - 1, NONE) for mask in (kept, steps, used))

    given = made * ~free[:, None]
    setups = routing.setup_time[:, None] * (plan.workload.ready & ~steps[:, None])
    booked = plant.resources.booked + by_resource(plant, routing.unit_time[:, None] * given[routing.item] + setups)
    instance = Instance(
        items=_rows(replace(plant.items, phantom=plant.items.phantom & free), kept),
        bom=_rows(replace(bom, parent=item_at[bom.parent], component=item_at[bom.component]), lines),
        routing=_rows(replace(routing, item=item_at[routing.item], resource=resource_at[routing.resource]), steps),
        resources=_rows(replace(plant.resources, set_up_for=step_at[plant.resources.set_up_for], booked=booked), used),
        demand=plant.demand[kept],
        receipts=(plant.receipts + given)[kept],
        reserved=(plant.reserved + draws(plant, given))[kept],
        firm=(plant.firm | (given > 0))[kept],
        plannable=(plant.plannable & free[:, None])[kept],
        draw_period=plant.draw_period[kept],
        had_lot=plant.had_lot[kept],
        change_weight=(plant.change_weight * free[:, None])[kept],
    )
    start = Schedule((made - given)[kept], step_at[plan.schedule.carried[used]])
    return SubPlant(instance, start, np.flatnonzero(kept), np.flatnonzero(steps), np.flatnonzero(used), free[kept])


def _free_items(plant: Instance, chosen: Ints) -> Flags:
    """A phantom only passes need on, so it is free exactly when all its parents are."""
    free = np.zeros(plant.shape[0], dtype=bool)
    free[chosen] = True
    for phantom in np.flatnonzero(plant.items.phantom).tolist():
        parents = plant.bom.parent[plant.bom.component == phantom]
        free[phantom] = parents.size > 0 and free[parents].all()
    return free


def _rows(table: Table, kept: Flags) -> Table:
    columns: Any = table
    return replace(columns, **{field.name: getattr(table, field.name)[kept] for field in fields(columns)})
