"""Fix the setups that the relaxation nearly decides, and solve for the rest (Furlan 2011, section 4.1.1)."""

from solvers.methods.dive import dive
from solvers.run import Run


def search(run: Run) -> None:
    program, alpha = run.mip.program(run.best), run.parameters["alpha"]
    matrix, setups = program.matrix, program.matrix.setups
    relaxed = program.optimise(matrix.lower, matrix.upper).values
    if relaxed is None:
        return
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    lower[setups[relaxed[setups] >= max(1 - alpha, 0.5) - 1e-9]] = 1
    # Beside a large big-M, a small value can be a lot that no plan does without. Then the zeros are freed again.
    for zeros in (setups[(relaxed[setups] <= alpha + 1e-9) & (lower[setups] == 0)], setups[:0]):
        upper[setups], upper[zeros] = 1, 0
        start = dive(program, lower, upper, matrix.integer, run.stop.remaining / 4)
        run.offer(program.verdict(start))
        answer = program.optimise(lower, upper, matrix.integer, start, whole_model=True, on_plan=run.offer)
        if answer.values is not None and not answer.proven:
            run.stop.use_up()
        run.offer(program.verdict(answer.values))
        if run.found or run.stop():
            return
