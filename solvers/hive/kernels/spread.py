"""Pass a change of setup on through the BOM. Lots that are in step only move well together."""

import numpy as np

from solvers.hive.kernels import kernel
from solvers.hive.kernels.board import NONE, Board
from solvers.hive.kernels.choices import chance
from solvers.hive.kernels.journal import enqueue, save_cell
from solvers.hive.kernels.waits import renew_waits

# How far: not at all, to all components, to parents too, or to a component the likelier the fewer parents it has.
ALONE, DOWN, FAMILY, OWN_PARTS = 0, 1, 2, 3
LARGEST_FAMILY = 16


@kernel
def move_setup(board: Board, item: int, old: int, new: int, reach: int) -> None:
    """Drop the setup at `old` and add one at `new`, either of which may be NONE; then the like in related items."""
    trail, length, index = board.trail, _follow(board, 0, item, old, new), 0
    while index < length and reach != ALONE:
        item, old, new = trail[index, 0], trail[index, 1], trail[index, 2]
        row, cells, index = board.items[item], board.cells[item], index + 1
        for line in range(row.first_line, row.end_line):
            part = board.lines[line].component
            if reach != OWN_PARTS or np.random.random() * (board.items[part].end_use - board.items[part].first_use) < 1:
                before = cells[old].draw_period if old != NONE else NONE
                length = _follow(board, length, part, before, cells[new].draw_period if new != NONE else NONE)
        for use in range(row.first_use, row.end_use if reach == FAMILY else row.first_use):
            parent = board.lines[board.used_in[use]].parent
            lead = board.cells.shape[1] - 1 - board.cells[parent, -1].draw_period
            if max(old, new) + lead < board.cells.shape[1] and length < LARGEST_FAMILY:
                length = _follow(board, length, parent, old + lead * (old != NONE), new + lead * (new != NONE))
    for index in range(length):
        _apply(board, trail[index, 0], trail[index, 1], trail[index, 2])


@kernel
def _follow(board: Board, length: int, item: int, old: int, new: int) -> int:
    """Add an item to the trail, if the change means something for it and has not reached it before."""
    cells, trail = board.cells[item], board.trail
    last_seen = board.items[item].trail_place
    if (last_seen < length and trail[last_seen, 0] == item) or (new != NONE and not cells[new].plannable):
        return length
    if not (cells[old].setup if old != NONE else board.items[item].needs_no_setup or not cells[new].setup):
        return length
    board.items[item].trail_place = length
    trail[length, 0], trail[length, 1], trail[length, 2] = item, old, new
    return length + 1


@kernel
def _apply(board: Board, item: int, old: int, new: int) -> None:
    row = board.items[item]
    if row.needs_no_setup:
        return
    if old != NONE:
        save_cell(board, item, old)
        board.cells[item, old].setup = False
        board.move[0].may_save += board.cells[item, old].lot_cost
    if new != NONE:
        save_cell(board, item, new)
        board.cells[item, new].setup = True
    enqueue(board, item)
    if row.may_wait and chance(0.8):
        renew_waits(board, item, min(old, new) if min(old, new) != NONE else max(old, new), max(old, new))
