"""Moves that change which needs wait."""

import numpy as np

from solvers.hive.kernels import inlined, kernel
from solvers.hive.kernels.board import NONE, Board
from solvers.hive.kernels.choices import chance, next_setup, pick, wish
from solvers.hive.kernels.journal import enqueue, save_cell


@inlined
def change_wait(board: Board, item: int, period: int) -> None:
    """Let priced demand wait for the next lot, or serve a need that waits earlier, all or part of it."""
    row, cells = board.items[item], board.cells[item]
    if row.may_wait and chance(0.8):
        following = next_setup(board, item, period, 1)
        first = next_setup(board, item, period + 1, -1)
        _wait_from(board, item, first, period + pick(2), following)
        return
    if cells[period].wait > 0:
        served = cells[period].wait * min(1.0, 2 * np.random.random())
        if chance(0.5):
            wish(board, item, NONE, period)
        for later in range(period, cells.size):
            if cells[later].wait == 0 or (later > period and cells[later].setup and chance(0.5)):
                break
            save_cell(board, item, later)
            cells[later].wait = max(0.0, cells[later].wait - served)
        enqueue(board, item)


@inlined
def renew_waits(board: Board, item: int, earliest: int, latest: int) -> None:
    """Around changed setups: each priced demand goes to the lot before or after it, whichever is about cheaper."""
    row, end = board.items[item], board.cells.shape[1]
    held_share = row.backlog_cost / (row.backlog_cost + row.holding_cost) if row.backlog_cost else 0.0
    first = next_setup(board, item, earliest, -1)
    while first <= latest:
        following = next_setup(board, item, first, 1)
        turn = first + (following - first) * held_share + np.random.random() if first else 1.0
        late_from = following if following == end and chance(0.5) else max(int(turn), first + 1)
        _wait_from(board, item, first, late_from, following)
        first = following


@kernel
def _wait_from(board: Board, item: int, first: int, late_from: int, following: int) -> None:
    """Between two setups: the demand from `late_from` on waits for the second."""
    cells = board.cells[item]
    for period in range(max(first, 1), following):
        wait = cells[period].demand - cells[late_from - 1].demand if period >= late_from else 0.0
        if wait != cells[period].wait:
            save_cell(board, item, period)
            cells[period].wait = wait
            enqueue(board, item)
