"""CVXPY's own standard tests, and Clarabel as the reference for the rest. The data is synthetic."""

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as standard
from cvxpy.tests import test_qp_solvers

import powereq
from powereq.cvxpy import PowerEq

# test_lp_7 is for one solver with multiple precision, and the test_mi_* have integers.
STANDARD = [
    getattr(group, name)
    for group in (
        standard.StandardTestLPs,
        standard.StandardTestQPs,
        standard.StandardTestInfeasibleProblems,
    )
    for name in vars(group)
    if name.startswith(("test_lp_", "test_qp_")) and name != "test_lp_7"
]

# Those that CVXPY runs on each of its own QP solvers.
COLLECTION = """quad_over_lin power power_matrix square_affine quad_form affine_problem
    maximize_problem abs quad_form_bound regression_1 regression_2 rep_quad_form
    control sparse_system smooth_ridge huber_small huber equivalent_forms_1 equivalent_forms_2
    equivalent_forms_3"""


@pytest.mark.parametrize("check", STANDARD, ids=lambda check: check.__name__)
def test_standard_problem(check):
    check(solver=PowerEq())


@pytest.mark.parametrize("name", COLLECTION.split())
def test_collection_of_qps(name):
    getattr(test_qp_solvers, f"test_{name}")(PowerEq(), use_quad_obj=False)


def portfolio():
    """A maximum with a constant, bounds, both kinds of row, and parameters everywhere."""
    random = np.random.default_rng(1)
    size = 30
    x = cp.Variable(size, bounds=[-0.1, 0.2])
    gain = cp.Parameter(size, value=random.normal(size=size), name="gain")
    aversion = cp.Parameter(nonneg=True, value=1.0, name="aversion")
    cap = cp.Parameter(value=0.1, name="cap")
    weight = cp.Parameter(value=1.0, name="weight")
    factors = random.normal(size=(size, size))
    risk = cp.quad_form(x, factors @ factors.T / size + np.eye(size))
    rows = [cp.sum(x) == 1, weight * cp.sum(x[:10]) <= cap, x[10:20] >= 0]
    return cp.Problem(cp.Maximize(3 + gain @ x - aversion * risk), rows)


def assert_agrees_with_clarabel(problem):
    reference = portfolio()
    for name, parameter in problem.param_dict.items():
        reference.param_dict[name].value = parameter.value
    reference.solve(solver=cp.CLARABEL, tol_gap_abs=1e-11, tol_gap_rel=1e-11)
    assert problem.status == reference.status == "optimal"
    assert problem.solution.opt_val == pytest.approx(reference.value, rel=1e-7)
    assert problem.variables()[0].value == pytest.approx(reference.variables()[0].value, abs=1e-5)
    for ours, theirs in zip(problem.constraints, reference.constraints, strict=True):
        assert np.abs(theirs.dual_value).max() > 0.01
        assert ours.dual_value == pytest.approx(theirs.dual_value, abs=1e-4)


@pytest.mark.parametrize("name", ["gain", "cap", "aversion", "weight"])
def test_warm_start_is_shorter_and_as_right(name):
    problem = portfolio()
    problem.solve(solver=PowerEq())
    assert_agrees_with_clarabel(problem)
    problem.param_dict[name].value = problem.param_dict[name].value * 1.02
    problem.solve(solver=PowerEq())
    warm = problem.solver_stats.num_iters
    assert_agrees_with_clarabel(problem)
    problem.solve(solver=PowerEq(), warm_start=False)
    assert warm < problem.solver_stats.num_iters


def test_solves_again_after_an_infeasible_parameter():
    problem = portfolio()
    for cap, status in ((0.1, "optimal"), (-5, "infeasible"), (0.15, "optimal")):
        problem.param_dict["cap"].value = cap
        problem.solve(solver=PowerEq())
        assert problem.status == status
    assert_agrees_with_clarabel(problem)


def test_options_count_on_each_solve(capsys):
    problem = portfolio()
    problem.solve(solver=PowerEq(), kkt="sparse", use_quad_obj=True)
    assert problem.solver_stats.extra_stats.kkt == "sparse"
    assert capsys.readouterr().out == ""
    seen = []
    problem.solve(solver=PowerEq(), kkt="schur", verbose=True, on_iteration=seen.append)
    assert problem.solver_stats.extra_stats.kkt == "schur"
    assert f"{seen[-1].objective:.8e}" in capsys.readouterr().out
    with pytest.raises(TypeError, match="unknown option 'eps_abs'"):
        problem.solve(solver=PowerEq(), eps_abs=1e-3)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize(
    "options", [{"max_iterations": 1}, {"time_limit": 1e-9}, {"on_iteration": lambda _: False}]
)
def test_a_limit_is_a_status(options):
    problem = portfolio()
    problem.solve(solver=PowerEq(), **options)
    assert problem.status == "user_limit"


def test_refuses_integers_and_cones():
    whole, real = cp.Variable(2, integer=True), cp.Variable(2)
    for problem in (
        cp.Problem(cp.Minimize(cp.sum(whole)), [whole >= 0.5]),
        cp.Problem(cp.Minimize(cp.sum(real)), [cp.norm(real) <= 1]),
    ):
        with pytest.raises(cp.SolverError):
            problem.solve(solver=PowerEq())


def test_a_covariance_that_is_semidefinite_but_for_rounding_is_solved():
    random = np.random.default_rng(4)
    returns = random.normal(size=(6, 20))
    returns[:, 0] = 0
    turn = np.linalg.qr(random.normal(size=(20, 20)))[0]
    exact = returns.T @ returns
    noisy = turn.T @ (turn @ exact @ turn.T) @ turn - 1e-15 * np.eye(20)
    gains = random.uniform(1, 2, 20)

    def best(risk, solver):
        x = cp.Variable(20)
        cost = cp.quad_form(x, cp.psd_wrap(risk)) - gains @ x
        return cp.Problem(cp.Minimize(cost), [x >= 0, cp.sum(x) == 1]).solve(solver=solver)

    for risk in (noisy, exact.round(6), exact.astype(np.float32).astype(float)):
        assert best(risk, PowerEq()) == pytest.approx(best(exact, cp.CLARABEL), abs=1e-6)


def test_crossed_bounds_are_infeasible_also_after_a_solve():
    least = cp.Parameter()
    x = cp.Variable(2, bounds=[least, cp.Parameter(value=2.0)])
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [x[0] + x[1] <= 9])
    for value, status in (
        (3, "infeasible"),
        (1, "optimal"),
        (3, "infeasible"),
        (2 + 1e-12, "optimal"),
    ):
        least.value = value
        problem.solve(solver=PowerEq())
        assert problem.status == status


def test_refuses_a_false_promise_of_convexity():
    x = cp.Variable(2, bounds=[-1, 1])
    problem = cp.Problem(cp.Minimize(cp.quad_form(x, np.diag([1.0, -1.0]), assume_PSD=True)))
    with pytest.raises(powereq.InputError, match="convex"):
        problem.solve(solver=PowerEq())
