"""The moves. Each changes setups or waits, and queues the items to be sized again."""

import numpy as np

from solvers.hive.kernels import inlined, kernel
from solvers.hive.kernels.board import NONE, SEVERAL, Board
from solvers.hive.kernels.hours import set_carry
from solvers.hive.kernels.journal import enqueue, save_cell

ALONE, DOWN, FAMILY, OWN_PARTS = 0, 1, 2, 3  # how far a change of setup is passed on through the BOM


@inlined
def pick(count: int) -> int:
    return int(np.random.random() * count)


@inlined
def propose(board: Board, item: int, period: int, tune: np.ndarray) -> None:
    row, move = board.items[item], board.move[0]
    move.wishes = 0
    if row.waits and np.random.random() < 0.3:
        _change_wait(board, item, period)
    elif not row.needs_no_setup:
        _change_setups(board, item, period, tune)
    draw = np.random.random()
    reach = ALONE if draw < tune[0] else DOWN if draw < tune[1] else FAMILY if draw < tune[2] else OWN_PARTS
    if np.random.random() < tune[3]:
        row.claim = SEVERAL
    for index in range(move.wishes):
        _move_setup(board, board.wishes[index, 0], board.wishes[index, 1], board.wishes[index, 2], reach)


@inlined
def _wish(board: Board, item: int, old: int, new: int) -> None:
    wishes, index = board.wishes, board.move[0].wishes
    wishes[index, 0], wishes[index, 1], wishes[index, 2] = item, old, new
    board.move[0].wishes += new == NONE or 0 < new < board.cells.shape[1]


@inlined
def _change_setups(board: Board, item: int, period: int, tune: np.ndarray) -> None:
    cells, chance = board.cells[item], np.random.random()
    if chance < tune[4]:
        _wish(board, item, NONE, period)
        return
    while period < cells.size and not cells[period].setup:
        period += 1
    if period == cells.size:
        return
    shift = (1 if np.random.random() < 0.8 else 2) * (1 if np.random.random() < 0.5 else -1)
    if chance < tune[5]:
        _wish(board, item, period, NONE)
    elif chance < tune[6]:
        _wish(board, item, period, period + shift)
    elif chance < tune[7]:
        _swap(board, item, period, period + shift)
    elif chance < tune[8]:
        _respace(board, item, period)
    elif chance < tune[9]:
        _shift_several(board, item, period, 1 if shift > 0 else -1)
    else:
        _put_first(board, item, period)


@kernel
def _next_setup(board: Board, item: int, period: int, direction: int) -> int:
    """The nearest setup past this period, or the period just off the horizon."""
    period += direction
    while 0 < period < board.cells.shape[1] and not board.cells[item, period].setup:
        period += direction
    return period


@inlined
def _swap(board: Board, item: int, period: int, other_period: int) -> None:
    """Trade periods with another item on one of this one's resources."""
    row = board.items[item]
    if row.first_step == row.end_step or not 0 < other_period < board.cells.shape[1]:
        return
    resource = board.steps[row.first_step + pick(row.end_step - row.first_step)].resource
    first, count = board.first_on[resource], board.first_on[resource + 1] - board.first_on[resource]
    offset = pick(count)
    for index in range(count):
        other = board.steps[board.steps_on[first + (offset + index) % count]].item
        if other != item and board.cells[other, other_period].made > 0:
            _wish(board, item, period, other_period)
            _wish(board, other, other_period, period)
            return


@inlined
def _respace(board: Board, item: int, period: int) -> None:
    """Put one setup in place of two, or two in place of one."""
    following = _next_setup(board, item, period, 1)
    if np.random.random() < 0.5 and following < board.cells.shape[1]:
        _wish(board, item, following, NONE)
        _wish(board, item, period, period + 1 + pick(following - period - 1))
    else:
        _wish(board, item, period, period - 1 - pick(2))
        _wish(board, item, NONE, period + 1 + pick(min(2, following - period - 1)))


@inlined
def _shift_several(board: Board, item: int, period: int, shift: int) -> None:
    for _ in range(2 + pick(3)):
        if not 0 < period < board.cells.shape[1]:
            return
        _wish(board, item, period, period + shift)
        period = _next_setup(board, item, period, -shift)


@inlined
def _put_first(board: Board, item: int, period: int) -> None:
    """Give a lot the first claim on its period: on the hours, or on the setup that is carried in."""
    row = board.items[item]
    if row.first_step < row.end_step:
        step = row.first_step + pick(row.end_step - row.first_step)
        slot = board.slots[board.steps[step].resource, period]
        if slot.carry_over and np.random.random() < 0.7:
            set_carry(board, board.steps[step].resource, period - 1, period, NONE if slot.carried == step else step)
        elif not board.cells[item, period].spills:
            return
        row.claim = period
        enqueue(board, item)


@kernel
def _move_setup(board: Board, item: int, old: int, new: int, reach: int) -> None:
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
            if max(old, new) + lead < board.cells.shape[1] and length < 16:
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
        board.move[0].to_drop += board.cells[item, old].lot_cost
    if new != NONE:
        save_cell(board, item, new)
        board.cells[item, new].setup = True
    enqueue(board, item)
    if row.may_wait and np.random.random() < 0.8:
        first = _next_setup(board, item, min(old, new) if min(old, new) != NONE else max(old, new), -1)
        while first <= max(old, new):
            following = _next_setup(board, item, first, 1)
            share = row.backlog_cost / (row.backlog_cost + row.holding_cost + 1e-300)
            turn = first + (following - first) * share + np.random.random() if first else 1.0
            late_from = max(int(turn), first + 1)
            if following == board.cells.shape[1] and np.random.random() < 0.5:
                late_from = following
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


@inlined
def _change_wait(board: Board, item: int, period: int) -> None:
    """Let priced demand wait for the next lot, or serve a need that waits earlier, all or part of it."""
    row, cells = board.items[item], board.cells[item]
    if row.may_wait and np.random.random() < 0.8:
        following = _next_setup(board, item, period, 1)
        first = _next_setup(board, item, period + 1, -1)
        _wait_from(board, item, first, period + pick(2), following)
        return
    if cells[period].wait > 0:
        served = cells[period].wait * min(1.0, 2 * np.random.random())
        if np.random.random() < 0.5:
            _wish(board, item, NONE, period)
        for later in range(period, cells.size):
            if cells[later].wait == 0 or (later > period and cells[later].setup and np.random.random() < 0.5):
                break
            save_cell(board, item, later)
            cells[later].wait = max(0.0, cells[later].wait - served)
        enqueue(board, item)
