"""Share out the hours of the slots that a move has changed."""

import math

import numpy as np

from solvers.hive.kernels import inlined, kernel
from solvers.hive.kernels.board import NONE, Board
from solvers.hive.kernels.choices import next_setup
from solvers.hive.kernels.hours import HOURS_DUST, choose_carry
from solvers.hive.kernels.journal import enqueue, save_cell

MOST_ASKS = 4  # in a slot, in one move
USED_TO_IT = 0.4  # of its cost: an item that gives way already is mostly the right one to give more
NO_LOT_BEFORE = 10.0  # times the periods, for an item that would need a new setup


@kernel
def share_hours(board: Board) -> None:
    """Where hours have run out, ask an item to give way. Where some came free, offer them to one that spills."""
    move, kept = board.move[0], 0
    for entry in range(move.unsettled):
        _choose_carries(board, board.unsettled[entry, 0], board.unsettled[entry, 1])
    for entry in range(move.unsettled):
        resource, period = board.unsettled[entry, 0], board.unsettled[entry, 1]
        slot = board.slots[resource, period]
        crowded = slot.used > max(slot.hours, slot.used_before) + HOURS_DUST
        freed = slot.used < min(slot.hours, slot.used_before) - HOURS_DUST
        item, later = NONE, False
        if (crowded or freed) and slot.asks < MOST_ASKS:
            item, later = _whom_to_ask(board, resource, period, crowded)
        slot.unsettled = item != NONE
        if slot.unsettled:
            slot.asked, slot.asks, slot.used_when_asked = item, slot.asks + 1, slot.used
            save_cell(board, item, period)
            board.cells[item, period].spills, board.cells[item, period].slips = not later, later
            enqueue(board, item, period)
            board.unsettled[kept, 0], board.unsettled[kept, 1], kept = resource, period, kept + 1
    move.unsettled, move.may_carry = kept, 0.0


@inlined
def _choose_carries(board: Board, resource: int, period: int) -> None:
    slots = board.slots[resource]
    if slots[period].restaffed:
        slots[period].restaffed = False
        choose_carry(board, resource, period)
        following = period + 1
        while following < slots.size and slots[following].running == 0:
            following += 1
        if following < slots.size:
            choose_carry(board, resource, following)


@inlined
def _whom_to_ask(board: Board, resource: int, period: int, crowded: bool) -> tuple[int, bool]:
    """The item whose hours are about cheapest to move, or were dearest to; and whether to its next lot or its last."""
    slot, chosen, later, least = board.slots[resource, period], NONE, False, math.inf
    for entry in range(board.resources[resource].first_step, board.resources[resource].end_tie):
        step = board.steps[board.steps_on[entry]]
        row, cell = board.items[step.item], board.cells[step.item, period]
        if not (cell.made > 0 if crowded else cell.spills or cell.slips) or step.unit_time == 0:
            continue
        if step.item == slot.asked and slot.used == slot.used_when_asked:
            continue
        if step.through != step.item and board.cells[step.through, period].made == 0:
            continue
        for slips in (False, True):
            used_to = cell.slips if slips else cell.spills
            if used_to or (crowded and (row.may_slip or not slips)):
                other = next_setup(board, step.item, period, 1 if slips else -1)
                cost = (row.backlog_cost if slips else row.holding_cost) * abs(other - period) / step.unit_time
                cost *= (USED_TO_IT if used_to else 1.0) * (1.0 if other else NO_LOT_BEFORE)
                cost *= (1 + np.random.random()) * (1 if crowded else -1)
                if cost < least:
                    chosen, later, least = step.item, slips, cost
    return chosen, later
