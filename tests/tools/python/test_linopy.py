"""HiGHS, through linopy, is the reference. The data is synthetic."""

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import powereq

HOURS = pd.RangeIndex(4, name="hour")
PLANTS = pd.Index(["base", "mid", "peak"], name="plant")


def dispatch(sense="min", quadratic=False, scaled=False, frozen=False):
    """It has masked variables and rows, a row that binds nothing, and every sign of row."""
    model = linopy.Model(freeze_constraints=frozen)
    there = xr.DataArray(np.ones((4, 3), bool), [HOURS, PLANTS])
    there[0, 1] = False
    scaling = {"scaling": 10.0} if scaled else {}
    power = model.add_variables(0, 100, [HOURS, PLANTS], name="power", mask=there, **scaling)
    demand = xr.DataArray([50, 150, 250, 120], [HOURS])
    model.add_constraints(power.sum("plant") == demand, name="balance", **scaling)
    cap = xr.DataArray([np.inf, 90, 95, 80], [HOURS])
    model.add_constraints(power.sel(plant="base") <= cap, name="cap")
    model.add_constraints(power.sel(plant="peak") >= 5, name="floor", mask=demand > 100)
    cost = (power * xr.DataArray([30, 50, 90], [PLANTS])).sum()
    if quadratic:
        base, peak = (power.sel(plant=name, drop=True) for name in ("base", "peak"))
        cost = cost + (0.02 * base * base + 0.03 * peak * peak + 0.01 * base * peak).sum()
    model.add_objective(cost if sense == "min" else -cost, sense=sense, **scaling)
    return model


@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"sense": "max"},
        {"quadratic": True},
        {"quadratic": True, "sense": "max", "scaled": True},
        {"frozen": True, "scaled": True},
    ],
    ids=str,
)
def test_agrees_with_highs(kind):
    ours, theirs = dispatch(**kind), dispatch(**kind)
    assert powereq.linopy.solve(ours) == theirs.solve("highs") == ("ok", "optimal")
    assert ours.objective.value == pytest.approx(theirs.objective.value, rel=1e-7)
    xr.testing.assert_allclose(ours.solution, theirs.solution, atol=1e-4)
    for name in theirs.constraints:
        assert abs(theirs.constraints[name].dual).max() > 1
        xr.testing.assert_allclose(
            ours.constraints[name].dual, theirs.constraints[name].dual, atol=1e-2
        )


def test_a_failure_leaves_no_stale_solution():
    model = dispatch()
    powereq.linopy.solve(model)
    assert powereq.linopy.solve(model, max_iterations=1) == ("warning", "iteration_limit")
    assert np.isnan(model.objective.value)
    assert "solution" not in model.variables["power"].data
    model.add_constraints(model.variables["power"].sum() <= 1)
    assert powereq.linopy.solve(model) == model.solve("highs") == ("warning", "infeasible")


@pytest.mark.parametrize(
    ("lower", "upper", "condition"),
    [
        (0.1 + 0.2, 0.3, "optimal"),
        (0, -1e-12, "optimal"),
        (-np.inf, 2, "unbounded"),
        (3, 2, "infeasible"),
    ],
)
def test_bounds_alone(lower, upper, condition):
    model = linopy.Model()
    model.add_objective(2 * model.add_variables(lower, upper, name="x"))
    assert powereq.linopy.solve(model)[1] == model.termination_condition == condition


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize(
    ("factor", "sign", "side", "least"),
    [(0, "=", 2, None), (0, "<=", -1, None), (0, ">=", -1, 1), (1e-11, ">=", 1, 1e11)],
)
def test_a_row_counts_however_small_its_coefficients(factor, sign, side, least, frozen):
    model = linopy.Model()
    x = model.add_variables(1, name="x")
    model.add_constraints(factor * x, sign, side, freeze=frozen)
    model.add_objective(1 * x)
    assert powereq.linopy.solve(model)[1] == ("optimal" if least else "infeasible")
    assert model.objective.value == pytest.approx(least or np.nan, nan_ok=True)


def test_integers_need_relax(capsys):
    model = linopy.Model()
    on = model.add_variables(binary=True, name="on")
    units = model.add_variables(0, integer=True, name="units")
    model.add_constraints(2 * units <= 5)
    model.add_objective(on + units, sense="max")
    with pytest.raises(powereq.InputError, match=r"'on' holds some; relax=True"):
        powereq.linopy.solve(model)
    powereq.linopy.solve(model, relax=True, log_to_console=True)
    assert model.objective.value == pytest.approx(3.5)
    assert "iteration" in capsys.readouterr().out


def test_refuses_what_it_cannot_solve():
    def refusal(model):
        with pytest.raises(powereq.InputError) as error:
            powereq.linopy.solve(model, relax=True)
        return str(error.value)

    assert "no objective" in refusal(linopy.Model())
    model = dispatch()
    on = model.add_variables(binary=True, name="on")
    model.add_indicator_constraints(on, 1, model.variables["power"].sum() <= 1, name="if_on")
    assert "indicator constraints are not supported, and 'if_on'" in refusal(model)
    model.add_sos_constraints(model.add_variables(0, 1, [HOURS], name="one"), 1, "hour")
    assert "SOS sets are not supported, and 'one'" in refusal(model)
    model.add_variables(1, 2, name="gap", semi_continuous=True)
    assert "semi-continuous variables are not supported, and 'gap'" in refusal(model)
