"""Moves that change which needs wait."""

import math

import numpy as np

from solvers.hive.kernels import inlined, kernel
from solvers.hive.kernels.board import NONE, Board
from solvers.hive.kernels.choices import chance, next_setup, pick, wish
from solvers.hive.kernels.journal import enqueue, save_cell


@inlined
def change_wait(board: Board, item: int, period: int) -> None:
    """Let more or less priced demand wait for the next lot, or serve a need that waits earlier, all or part of it."""
    row, cells = board.items[item], board.cells[item]
    if row.may_wait and chance(0.8):
        first, following = next_setup(board, item, period + 1, -1), next_setup(board, item, period, 1)
        served = cells[period - pick(2)].demand
        if chance(0.4):
            step = row.lot_multiple or np.random.random() * cells[-1].demand / cells.size
            served = cells[following - 1].demand - cells[following - 1].wait + (step if chance(0.5) else -step)
        _serve(board, item, first, following, served)
    elif cells[period].wait > 0:
        served = cells[period].wait * min(1.0, 2 * np.random.random())
        if chance(0.5):
            wish(board, item, NONE, period)
        for later in range(period, cells.size):
            if cells[later].wait == 0 or (later > period and cells[later].setup and chance(0.5)):
                break
            _set_wait(board, item, later, max(0.0, cells[later].wait - served))


@inlined
def renew_waits(board: Board, item: int, earliest: int, latest: int) -> None:
    """Around changed setups: each priced demand goes to the lot before or after it, whichever is about cheaper."""
    row, cells = board.items[item], board.cells[item]
    held_share = row.backlog_cost / (row.backlog_cost + row.holding_cost) if row.backlog_cost else 0.0
    first = next_setup(board, item, earliest, -1)
    while first <= latest:
        following = next_setup(board, item, first, 1)
        held = int((following - first) * held_share + 0.5 * np.random.random() - 0.25) if first else 0
        _serve(board, item, first, following, cells[min(first + held, following - 1)].demand)
        first = following


@kernel
def _serve(board: Board, item: int, first: int, following: int, served: float) -> None:
    """Between two setups: the demand so far is served up to about this sum, and the rest waits for the second."""
    cells, batch = board.cells[item], board.items[item].lot_multiple
    if batch and first:
        other_needs = cells[first].outside - cells[first].demand
        served = math.floor((served + other_needs) / batch + 0.3 + 0.5 * np.random.random()) * batch - other_needs
    for period in range(max(first, 1), following):
        _set_wait(board, item, period, max(0.0, cells[period].demand - max(served, 0.0)))


@inlined
def _set_wait(board: Board, item: int, period: int, wait: float) -> None:
    if wait != board.cells[item, period].wait:
        save_cell(board, item, period)
        board.cells[item, period].wait = wait
        enqueue(board, item, period)
