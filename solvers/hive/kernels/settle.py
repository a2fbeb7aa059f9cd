"""Work a move through the plant: down the BOM, and across to the items that share its hours."""

import math
from typing import Any

import numpy as np

from solvers.hive.kernels import inlined, kernel
from solvers.hive.kernels.board import Board
from solvers.hive.kernels.hours import HOURS_DUST, choose_carry
from solvers.hive.kernels.journal import dequeue, enqueue
from solvers.hive.kernels.sizing import size_lots

ROUNDS = 3
LASTING = 0.005  # the share of a new charge for hours that is expected to stay once other items have given way


@kernel
def settle(board: Board, hopeless: float, adding_from: int) -> bool:
    """False if the move leaves a need that can't be met, or on the way adds more cost than `hopeless`.

    From the round `adding_from` on, an item that lacks hours may add a setup where there are some.
    """
    move, now, before = board.move[0], board.totals[0], board.totals[1]
    for round_ in range(ROUNDS):
        while move.queued:
            item = dequeue(board)
            if not size_lots(board, item, round_ >= adding_from):
                return False
            if board.items[item].saves_in_parts:
                move.may_save = math.inf
            if _added(now, before) - move.may_save > hopeless and now.missed >= before.missed:
                return False
        _choose_carries(board)
        move.may_save = 0.0
        if round_ + 1 < ROUNDS:
            _share_hours(board, everyone=round_ > 0)
        if not move.queued:
            break
    return True


@inlined
def _added(now: Any, before: Any) -> float:
    return now.cost - before.cost + min(now.charge - before.charge, LASTING * (now.charge - before.charge))


@inlined
def _choose_carries(board: Board) -> None:
    periods = board.slots.shape[1]
    for entry in range(board.move[0].slots):
        resource, period = board.old_slots_at[entry, 0], board.old_slots_at[entry, 1]
        slots = board.slots[resource]
        if slots[period].carry_over and slots[period].restaffed:
            slots[period].restaffed = False
            choose_carry(board, resource, period)
            following = period + 1
            while following < periods and slots[following].running == 0:
                following += 1
            if following < periods:
                choose_carry(board, resource, following)


@inlined
def _share_hours(board: Board, everyone: bool) -> None:
    """Where hours have run out, ask other items to give way. Where some came free, offer them to those that spill."""
    for entry in range(board.move[0].slots):
        resource, period = board.old_slots_at[entry, 0], board.old_slots_at[entry, 1]
        slot, old = board.slots[resource, period], board.old_slots[entry]
        crowded = slot.used > max(slot.hours, old.used) + HOURS_DUST
        if not crowded and slot.used > min(slot.hours, old.used) - HOURS_DUST:
            continue
        chosen, seen = -1, 0
        for index in range(board.first_on[resource], board.first_on[resource + 1]):
            item = board.steps[board.steps_on[index]].item
            cell = board.cells[item, period]
            if cell.made > 0 and (item != slot.grower if crowded else cell.spills):
                seen += 1
                if everyone:
                    enqueue(board, item)
                elif seen == 1 or np.random.random() * seen < 1:
                    chosen = item
        if chosen >= 0:
            enqueue(board, chosen)
