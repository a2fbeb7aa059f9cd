"""The lot-sizing model, written once in Pyomo. Numbers in brackets are the equations of Furlan 2011."""

import pyomo.environ as pyo

from domain.instance import Instance
from solvers.model.capacity import add_capacity
from solvers.model.draft import Draft
from solvers.model.lots import add_lots
from solvers.model.material import add_material
from solvers.model.need import add_nothing_beyond_need
from solvers.model.ranges import find_ranges
from solvers.model.slack import Slack

GOALS = ("unserved_orders", "late", "below_safety", "cost", "early")


def build_model(instance: Instance, slack: Slack) -> Draft:
    """The model has one objective for each goal that is at stake, in their order."""
    draft = Draft(instance, slack, find_ranges(instance, slack), pyo.ConcreteModel("lothive"))
    add_material(draft)
    add_lots(draft)
    add_capacity(draft)
    add_nothing_beyond_need(draft)
    goals = {goal: pyo.quicksum(draft.terms[goal]) for goal in GOALS if draft.terms[goal] or goal == "cost"}
    draft.model.goal = pyo.Objective(list(goals), rule=goals)
    return draft
