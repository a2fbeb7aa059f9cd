"""The kernels that Python calls."""

import math
from typing import Any

import numpy as np

from solvers.hive.kernels import entry, inlined, kernel
from solvers.hive.kernels.board import Best, Board
from solvers.hive.kernels.choices import chance, pick
from solvers.hive.kernels.hours import count_excess, weigh_slot
from solvers.hive.kernels.journal import begin, enqueue, undo
from solvers.hive.kernels.lots import price_waiting
from solvers.hive.kernels.moves import propose
from solvers.hive.kernels.reference import by_reference
from solvers.hive.kernels.settle import settle

OVERLOAD_DUST = 1e-7
HOPE = 0.2  # setup costs that the rest of a move may yet win back
LARGE_MOVES = 0.3  # a move of many items' setups is hotter, by this power of their number
PRICE_RISE, PRICE_FALL = 1.2, 0.95


@entry
def anneal(
    whole: Board, best: Best, items: Any, first: int, end: int, temperature: float, moves: int, seed: int
) -> None:
    """Try moves on these items in these periods. A dearer plan is accepted with a chance that the temperature sets."""
    np.random.seed(seed)
    board = by_reference(whole)
    move, now, before = board.move[0], board.totals[0], board.totals[1]
    next_look = 0
    for tried in range(moves):
        item = items[move.number % items.size]  # in turn, so that a large plant is read from the CPU's cache
        begin(board)
        propose(board, item, first + pick(end - first))
        if not move.queued:
            continue
        row = board.items[item]
        scale = row.scale * max(1.0, move.stake / row.stake) ** LARGE_MOVES
        allowed = -temperature * scale * math.log(1.0 - np.random.random())
        hope = HOPE * scale * (1 + row.waits) + (before.charge if chance(0.5) else 0.0)
        if not (settle(board, allowed + hope) and _acceptable(now, before, allowed)):
            undo(board)
        elif tried >= next_look and keep_if_best(board, best):
            next_look = tried + board.cells.size // 16  # copying the plan must not cost more than the moves
    keep_if_best(board, best)


@inlined
def _acceptable(now: Any, before: Any, allowed: float) -> bool:
    if abs(now.missed - before.missed) > 1e-6 + 1e-9 * before.missed:
        return now.missed < before.missed and now.overload <= before.overload + OVERLOAD_DUST
    return now.cost + now.charge - before.cost - before.charge <= allowed


@kernel
def keep_if_best(board: Board, best: Best) -> bool:
    now, record = board.totals[0], best.totals[0]
    if now.overload > OVERLOAD_DUST:
        return False
    if abs(now.missed - record.missed) > 1e-6 + 1e-9 * now.missed:
        if now.missed > record.missed:
            return False
    elif now.cost + now.overtime >= record.cost + record.overtime - 1e-9 * abs(now.cost):
        return False
    best.totals[0] = now
    for item in range(board.cells.shape[0]):
        for period in range(board.cells.shape[1]):
            best.made[item, period] = board.cells[item, period].made
    for resource in range(board.slots.shape[0]):
        for period in range(board.slots.shape[1]):
            best.carried[resource, period] = board.slots[resource, period].carried
    return True


@entry
def weigh_board(whole: Board, stale: Any) -> bool:
    """Count the hours and waits of a board that was just filled, and size the stale items' lots."""
    board = by_reference(whole)
    begin(board)
    for resource in range(board.slots.shape[0]):
        for period in range(1, board.slots.shape[1]):
            weigh_slot(board, resource, period)
    for item in range(board.items.size):
        if board.items[item].waits:
            price_waiting(board, item)
    for item in stale:
        enqueue(board, item, 0)
        enqueue(board, item, board.cells.shape[1] - 1)
    if settle(board, math.inf):
        return True
    undo(board)
    return False


@entry
def set_prices(board: Board, floor: Any) -> None:
    """Make the hours dearer where too many are used, and cheaper elsewhere, down to each resource's floor."""
    now = board.totals[0]
    now.overtime = now.overload = now.charge = 0.0
    for resource in range(board.slots.shape[0]):
        for period in range(1, board.slots.shape[1]):
            slot = board.slots[resource, period]
            price = slot.price * (PRICE_RISE if slot.used > slot.hours + 1e-6 else PRICE_FALL)
            slot.price = min(max(price, floor[resource]), 1e6 * floor[resource])
            count_excess(now, slot, 1.0)
