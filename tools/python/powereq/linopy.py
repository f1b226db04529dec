"""Solves a linopy model in place, as `model.solve()` does.

status, condition = powereq.linopy.solve(model)
"""

from typing import Any, Unpack

import numpy as np
from linopy import Model, constants

from powereq import qp
from powereq._errors import InputError
from powereq._iteration_log import with_log
from powereq._solving import Options, Status

__all__ = ["solve"]

# linopy calls a limit "ok", and PyPSA then takes the point for a solution. But an interior-point
# method that is stopped early has not even met the constraints.
_STATUSES: dict[Status, tuple[str, str]] = {
    "optimal": ("ok", "optimal"),
    "inaccurate": ("ok", "suboptimal"),
    "infeasible": ("warning", "infeasible"),
    "unbounded": ("warning", "unbounded"),
    "iteration_limit": ("warning", "iteration_limit"),
    "time_limit": ("warning", "time_limit"),
    "interrupted": ("aborted", "user_interrupt"),
    "numerical_failure": ("error", "internal_solver_error"),
}


def solve(
    model: Model, *, relax: bool = False, log_to_console: bool = False, **options: Unpack[Options]
) -> tuple[str, str]:
    """Returns linopy's status and termination condition. Only "ok" leaves a solution and duals.

    `relax` reads integer and binary variables as continuous.
    """
    _check_supported(model, relax)
    model.reset_solution()
    model.solver = None
    # Not `sanitize_zeros`: it drops a row such as 0 x = 2, and any coefficient below 1e-10.
    model.constraints.sanitize_infinities()
    matrices = model.matrices
    sign = -1 if model.objective.sense == "max" else 1
    solver = qp.Solver(_problem(matrices, sign), **with_log(options) if log_to_console else options)
    result = solver._solve_quietly()
    solution = constants.Solution()
    if _STATUSES[result.status][0] == "ok":
        row_labels, variable_labels = model.shape
        solution = constants.Solution(
            primal=_by_label(result.x, matrices.vlabels, variable_labels),
            dual=_by_label(sign * result.y, matrices.clabels, row_labels),
            objective=sign * result.objective,
        )
    return _assign(model, result.status, solution)


def _check_supported(model: Model, relax: bool) -> None:
    if model.objective.expression.empty:
        raise InputError("the model has no objective; `model.add_objective(0 * x)` gives it one")
    for kind, names in (
        ("semi-continuous variables", model.variables.semi_continuous),
        ("SOS sets", model.variables.sos),
        ("indicator constraints", model.indicator_constraints),
    ):
        for name in names:
            raise InputError(f"{kind} are not supported, and {name!r} holds some")
    for name in () if relax else (*model.binaries, *model.integers):
        if (model.variables[name].labels != -1).any():
            raise InputError(
                f"integer variables are not supported, and {name!r} holds some; "
                "relax=True reads them as continuous"
            )


def _problem(matrices: Any, sign: int) -> qp.Problem:
    return qp.Problem(
        sign * matrices.c,
        hessian=None if matrices.Q is None else sign * matrices.Q,
        constraints=matrices.A,
        row_lower=np.where(matrices.sense == "<", -np.inf, matrices.b),
        row_upper=np.where(matrices.sense == ">", np.inf, matrices.b),
        lower=matrices.lb,
        upper=matrices.ub,
    )


def _by_label(values: qp.Vector, labels: Any, count: int) -> qp.Vector:
    """The matrices leave out what is masked, and a solution has NaN there."""
    spread = np.full(count, np.nan)
    spread[labels] = values
    return spread


def _assign(model: Model, status: Status, solution: constants.Solution) -> tuple[str, str]:
    outcome = constants.Status.process(*_STATUSES[status])
    return model.assign_result(constants.Result(outcome, solution, solver_name="powereq"))
