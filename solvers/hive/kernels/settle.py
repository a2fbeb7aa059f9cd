"""Work a move through the plant: down the BOM, and at each level across to the items that share its hours."""

import math

from solvers.hive.kernels import inlined, kernel
from solvers.hive.kernels.board import Board
from solvers.hive.kernels.choices import chance
from solvers.hive.kernels.journal import dequeue
from solvers.hive.kernels.sharing import share_hours
from solvers.hive.kernels.sizing import size_lots

LASTING = 0.002  # the share of a new charge for hours that is expected to stay once other items have given way
FOLLOWING = 0.7  # the share of their components' extra holding that earlier lots are expected to cause


@kernel
def settle(board: Board, hopeless: float) -> bool:
    """False if the move leaves a need that can't be met, or on the way is expected to add more than `hopeless`."""
    move = board.move[0]
    while move.queued:
        item = dequeue(board)
        if not size_lots(board, item) or _expected(board, LASTING) > hopeless:
            return False
        if not move.queued or board.items[board.queue[0]].level > board.items[item].level:
            share_hours(board)
            if move.unsettled:
                move.may_add = move.may_add or chance(0.5)
            elif _expected(board, 1.0) > hopeless:
                return False
    return True


@inlined
def _expected(board: Board, lasting: float) -> float:
    """What the move will add to the cost, if this share of a new charge for hours stays."""
    move, now, before = board.move[0], board.totals[0], board.totals[1]
    if now.missed < before.missed:
        return -math.inf
    charge = min(now.charge - before.charge, lasting * (now.charge - before.charge))
    holding = min(move.holding_due, FOLLOWING * move.holding_due)
    return now.cost - before.cost + charge + move.setups_due + holding - move.may_carry
