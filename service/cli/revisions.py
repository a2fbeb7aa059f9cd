"""A published plan in a few lines: what it costs, and what changed."""

from collections import Counter

import click

from adapters.events.plans import Outcome
from adapters.events.schemas import FAILED
from adapters.schemas import load_plan
from domain.plan import Lot, LotChange, Plan
from service.cli.terminal import printable

SHOWN = 8
COLOURS = {"create": "green", "cancel": "red", "change": "yellow"}


def show(outcome: Outcome) -> None:
    if outcome.type == FAILED:
        click.secho(printable(f"{outcome.data['plant']}: no new plan: {outcome.data['reason']}"), fg="red")
    else:
        _show_plan(load_plan(outcome.data))
    click.echo()


def _show_plan(plan: Plan) -> None:
    mrp = plan.cost.lot_for_lot
    beside = "plain MRP's plan can't be carried out" if mrp is None else f"plain MRP {mrp:,.0f}"
    overtime = sum(load.overtime for load in plan.loads)
    click.secho(printable(f"{plan.plant}, revision {plan.revision}"), bold=True, nl=False)
    click.echo(
        f": {len(plan.lots):,} lots, cost {plan.cost.total:,.0f} ({beside}), "
        f"{overtime:,.1f} h overtime; {plan.solver.method} in {plan.solver.seconds:.1f} s"
    )
    counts = Counter(change.action for change in plan.changes)
    click.echo(f"  {counts['create']:,} lots created, {counts['change']:,} changed, {counts['cancel']:,} cancelled")
    changes = sorted(plan.changes, key=lambda change: _lot(change).due)[:SHOWN]
    width = max((len(_lot(change).item) for change in changes), default=0)
    for change in changes:
        action = click.style(change.action, fg=COLOURS[change.action])
        sizes = " -> ".join(_size(lot) for lot in (change.before, change.after) if lot)
        click.echo(f"  {action}  " + printable(f"{change.lot:<8} {_lot(change).item:<{width}}  {sizes}"))
    _more(len(plan.changes) - SHOWN, "changes")
    for exception in plan.exceptions[:3]:
        click.echo(printable(f"  ! {exception.message}"))
    _more(len(plan.exceptions) - 3, "exceptions")


def _lot(change: LotChange) -> Lot:
    lot = change.after or change.before
    assert lot is not None
    return lot


def _size(lot: Lot) -> str:
    return f"{round(lot.quantity, 2):,.12g} due {lot.due}"


def _more(count: int, what: str) -> None:
    if count > 0:
        click.secho(f"  and {count:,} more {what}", dim=True)
