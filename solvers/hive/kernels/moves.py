"""The moves. Each changes setups or waits, and queues the items to be sized again."""

import numpy as np

from solvers.hive.kernels import inlined
from solvers.hive.kernels.board import NONE, SEVERAL, Board
from solvers.hive.kernels.choices import chance, next_setup, pick, wish
from solvers.hive.kernels.hours import set_carry
from solvers.hive.kernels.journal import enqueue
from solvers.hive.kernels.spread import ALONE, DOWN, FAMILY, OWN_PARTS, move_setup
from solvers.hive.kernels.waits import change_wait

ADD, DROP, SHIFT, SWAP, RESPACE, SHIFT_SEVERAL = 0.15, 0.3, 0.6, 0.72, 0.82, 0.9  # shares of the moves, added up
CLAIMING = 0.3  # the share of moves in which the item takes its hours first, and others give way


@inlined
def propose(board: Board, item: int, period: int) -> None:
    row, move = board.items[item], board.move[0]
    move.wishes = 0
    if row.waits and chance(0.3):
        change_wait(board, item, period)
    elif not row.needs_no_setup:
        _change_setups(board, item, period)
    draw = np.random.random()
    reach = ALONE if draw < 0.35 else DOWN if draw < 0.75 else FAMILY if draw < 0.9 else OWN_PARTS
    if chance(CLAIMING):
        row.claim = SEVERAL
    for index in range(move.wishes):
        move_setup(board, board.wishes[index, 0], board.wishes[index, 1], board.wishes[index, 2], reach)


@inlined
def _change_setups(board: Board, item: int, period: int) -> None:
    cells, draw = board.cells[item], np.random.random()
    if draw < ADD:
        wish(board, item, NONE, period)
        return
    while period < cells.size and not cells[period].setup:
        period += 1
    if period == cells.size:
        return
    shift = (1 if chance(0.8) else 2) * (1 if chance(0.5) else -1)
    if draw < DROP:
        wish(board, item, period, NONE)
    elif draw < SHIFT:
        wish(board, item, period, period + shift)
    elif draw < SWAP:
        _swap(board, item, period, period + shift)
    elif draw < RESPACE:
        _respace(board, item, period)
    elif draw < SHIFT_SEVERAL:
        _shift_several(board, item, period, 1 if shift > 0 else -1)
    else:
        _put_first(board, item, period)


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
            wish(board, item, period, other_period)
            wish(board, other, other_period, period)
            return


@inlined
def _respace(board: Board, item: int, period: int) -> None:
    """Put one setup in place of two, or two in place of one."""
    following = next_setup(board, item, period, 1)
    if chance(0.5) and following < board.cells.shape[1]:
        wish(board, item, following, NONE)
        wish(board, item, period, period + 1 + pick(following - period - 1))
    else:
        wish(board, item, period, period - 1 - pick(2))
        wish(board, item, NONE, period + 1 + pick(min(2, following - period - 1)))


@inlined
def _shift_several(board: Board, item: int, period: int, shift: int) -> None:
    for _ in range(2 + pick(3)):
        if not 0 < period < board.cells.shape[1]:
            return
        wish(board, item, period, period + shift)
        period = next_setup(board, item, period, -shift)


@inlined
def _put_first(board: Board, item: int, period: int) -> None:
    """Give a lot the first claim on its period: on the hours, or on the setup that is carried in."""
    row = board.items[item]
    if row.first_step < row.end_step:
        step = row.first_step + pick(row.end_step - row.first_step)
        slot = board.slots[board.steps[step].resource, period]
        if slot.carry_over and chance(0.7):
            set_carry(board, board.steps[step].resource, period - 1, period, NONE if slot.carried == step else step)
        elif not board.cells[item, period].spills:
            return
        row.claim = period
        enqueue(board, item)
