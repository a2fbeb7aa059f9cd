"""Size one item's lots for its setups, within the hours that the other items leave."""

import math
from typing import Any

from solvers.hive.kernels import inlined, kernel
from solvers.hive.kernels.board import NONE, SEVERAL, Board
from solvers.hive.kernels.hours import room_for, weigh_slot
from solvers.hive.kernels.journal import enqueue, save_cell, save_item, save_slot

# The goals before cost, as one number: a unit-period of each outweighs very many of the next.
SHORT, LATE, BELOW_SAFETY = 1e6, 1e3, 1.0


@kernel
def size_lots(board: Board, item: int, may_add: bool) -> bool:
    """False if some need comes before any period in which the item can be made."""
    count = 0
    for attempt in range(2):
        count = _gather_needs(board, item)
        if count < 0:
            return False
        lacking = _fill_hours(board, item, count)
        if attempt or not may_add or lacking <= board.items[item].dust or not _add_setup(board, item, count, lacking):
            break
    _make_lots(board, item, count)
    board.items[item].claim = NONE
    if board.items[item].waits:
        price_waiting(board, item)
    return True


@inlined
def _gather_needs(board: Board, item: int) -> int:
    """List the setups, each with all that must be made before the next. A need before the first setup adds one."""
    cells, runs, dust = board.cells[item], board.runs, board.items[item].dust
    count, latest, drawn, need = 0, NONE, 0.0, 0.0
    for period in range(cells.size):
        cell = cells[period]
        if cell.setup:
            runs[count].period = period
            count += 1
        elif cell.made:
            board.move[0].may_save -= cell.lot_cost
            set_lot(board, item, period, 0.0)
        drawn += cell.drawn
        wanted = drawn + cell.outside - cell.wait
        need = wanted if wanted > need + dust else need
        if count == 0:
            latest = period if cell.plannable else latest
            if need == 0:
                continue
            if latest == NONE:
                return -1
            runs[0].period, count = latest, 1
        runs[count - 1].covered = need
    return count


@inlined
def _fill_hours(board: Board, item: int, count: int) -> float:
    """From the last setup to the first: each makes what is owed, as far as the hours go, and passes the rest back."""
    row, runs, owed = board.items[item], board.runs, 0.0
    if row.lot_multiple:
        for index in range(count):
            runs[index].covered = math.ceil((runs[index].covered - row.dust) / row.lot_multiple) * row.lot_multiple
    for index in range(count - 1, -1, -1):
        run = runs[index]
        owed += run.covered - (runs[index - 1].covered if index else 0.0)
        holding = row.holding_cost * (run.period - runs[index - 1].period) if index else 0.0
        run.room = room_for(board, item, run.period, holding, row.claim == run.period or row.claim == SEVERAL)
        if row.smallest_lot:
            run.room = _round_down(row, run.room)
        run.lot = min(owed, run.room)
        owed -= run.lot
        if (owed > row.dust) != board.cells[item, run.period].spills:
            save_cell(board, item, run.period)
            board.cells[item, run.period].spills = owed > row.dust
    return owed


@inlined
def _add_setup(board: Board, item: int, count: int, lacking: float) -> bool:
    """The setups are full up to some period: add one before it, as late as there are hours for all that is lacking."""
    cells, index = board.cells[item], 0
    while index < count and cells[board.runs[index].period].spills:
        index += 1
    end = board.runs[index].period if index < count else cells.size
    for period in range(end - 1, 0, -1):
        cell = cells[period]
        if cell.plannable and not cell.setup and room_for(board, item, period, 0.0, False) >= lacking:
            save_cell(board, item, period)
            cell.setup = True
            return True
    return False


@inlined
def _make_lots(board: Board, item: int, count: int) -> None:
    """From the first setup to the last: what found no hours is made late if it may be, or else on extra hours."""
    row, target, made = board.items[item], 0.0, 0.0
    for index in range(count):
        run = board.runs[index]
        target = max(target + run.lot, run.covered)
        lot = target - made if target - made > row.dust else 0.0
        if row.smallest_lot and lot:
            lot = _round_up(row, lot)
        if row.may_slip:
            lot = min(lot, run.room) if run.room > row.dust else 0.0
        made += lot
        cell = board.cells[item, run.period]
        if abs(lot - cell.made) > 0.01 * row.dust or (cell.setup and not lot and not row.needs_no_setup):
            set_lot(board, item, run.period, lot)


@kernel
def set_lot(board: Board, item: int, period: int, lot: float) -> None:
    """Change one lot, and with it the cost, its resources' hours and its components' needs."""
    row, cell = board.items[item], board.cells[item, period]
    save_cell(board, item, period)
    more, started = lot - cell.made, (lot > 0) - (cell.made > 0)
    cell.made, cell.setup = lot, lot > 0 or row.needs_no_setup
    if more == 0:
        return
    board.totals[0].cost += more * cell.unit_cost + started * cell.lot_cost
    started = 0 if cell.firm else started
    for index in range(row.first_step, row.end_step):
        step = board.steps[index]
        slot = board.slots[step.resource, period]
        save_slot(board, step.resource, period)
        slot.load += more * step.unit_time + started * step.setup_time
        slot.running += started
        if started and slot.carry_over:
            slot.restaffed = True
            board.move[0].may_save += step.setup_cost
        slot.grower = item if more > 0 else slot.grower
        weigh_slot(board, step.resource, period)
    for line in range(row.first_line, row.end_line):
        component = board.lines[line].component
        save_cell(board, component, cell.draw_period)
        board.cells[component, cell.draw_period].drawn += more * board.uses[line, period]
        enqueue(board, component)


@kernel
def price_waiting(board: Board, item: int) -> None:
    """Price what is owed, as the checker does. The cells' unit costs have counted it as negative stock."""
    row, cells = board.items[item], board.cells[item]
    net, late, short, below = 0.0, 0.0, 0.0, 0.0
    for period in range(cells.size):
        net += cells[period].made - cells[period].drawn
    least_free, least_left = math.inf, math.inf
    for period in range(cells.size - 1, 0, -1):
        cell = cells[period]
        free = net - cell.outside + row.safety_stock + cell.demand + cell.reserved
        least_free = min(least_free, free)
        issued = min(least_free, cell.reserved)
        least_left = min(least_left, free - issued)
        short += _beyond_dust(row, cell.reserved - issued)
        late += _beyond_dust(row, cell.demand - least_left)
        below += _beyond_dust(row, cell.outside - net) if row.safety_stock else 0.0
        net -= cell.made - cell.drawn
    cost = row.holding_cost * (late + short) + row.backlog_cost * late
    missed = SHORT * short + (0.0 if row.may_wait else LATE * late) + BELOW_SAFETY * below
    save_item(board, item)
    board.totals[0].cost += cost - row.waiting_cost
    board.totals[0].missed += missed - row.missed
    row.waiting_cost, row.missed = cost, missed


@inlined
def _beyond_dust(row: Any, quantity: float) -> float:
    return quantity if quantity > 10 * row.dust else 0.0


@inlined
def _round_up(row: Any, lot: float) -> float:
    if row.lot_multiple:
        lot = math.ceil((lot - row.dust) / row.lot_multiple) * row.lot_multiple
    return max(lot, max(1, math.ceil((lot - row.dust) / row.largest_lot)) * row.smallest_lot)


@inlined
def _round_down(row: Any, lot: float) -> float:
    if lot < row.smallest_lot or lot == math.inf:
        return 0.0 if lot < row.smallest_lot else lot
    if row.lot_multiple:
        lot = math.floor(lot / row.lot_multiple) * row.lot_multiple
    return min(lot, math.floor(lot / row.smallest_lot + 1e-9) * row.largest_lot)
