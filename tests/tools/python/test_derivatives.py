import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import powereq
from powereq import qp

DATA = {
    "cost": np.array([-1.0, -4.0, 2.0]),
    "hessian": np.array([[2.0, 0.5, 0], [0.5, 1.0, 0], [0, 0, 3.0]]),
    "constraints": np.array([[1.0, 2.0, 1.0]]),
    "row_lower": np.array([-9.0]),
    "row_upper": np.array([2.0]),
    "lower": np.array([-5.0, -5.0, 0.0]),
    "upper": np.array([5.0, 5.0, 5.0]),
}


@pytest.mark.parametrize("kkt", ["schur", "sparse"])
@pytest.mark.parametrize("name", DATA)
def test_both_derivatives_agree_with_finite_differences(name, kkt):
    rate = np.cos(DATA[name]) * (DATA[name] != 0 if DATA[name].ndim == 2 else 1)
    up, down = (
        qp.solve(qp.Problem(**DATA | {name: DATA[name] + step * rate}), tolerance=1e-12)
        for step in (1e-4, -1e-4)
    )
    solver = qp.Solver(qp.Problem(**DATA), kkt=kkt)
    at = solver.solve()
    change = solver.forward_derivative(at, **{name: rate})
    for part in "xyz":
        expected = (getattr(up, part) - getattr(down, part)) / 2e-4
        assert_allclose(getattr(change, part), expected, atol=1e-5)
    gradient = getattr(solver.reverse_derivative(at, x=[1, 2, 3], y=4, z=5), name)
    total = change.x @ [1, 2, 3] + 4 * change.y.sum() + 5 * change.z.sum()
    assert (gradient * rate).sum() == pytest.approx(total, abs=1e-6)


def test_the_delta_to_gas_is_the_heat_rate_at_the_margin(market, tmp_path):
    result = pickle.loads(pickle.dumps(powereq.solve(market, sensitivity="fuel.*.price")))
    deltas = result.sensitivities.groupby("key")["price_derivative"].agg(list)
    assert_allclose(deltas["fuel.gas.price"], [0, 2.25, 4, 2.25], atol=1e-5)
    assert_allclose(deltas["fuel.coal.price"], [2, 0, 0, 0], atol=1e-5)
    result.write(tmp_path)
    written = pd.read_csv(tmp_path / "sensitivities.csv", parse_dates=["delivery_start"])
    pd.testing.assert_frame_equal(result.sensitivities, written, check_dtype=False)
    assert powereq.solve(market).sensitivities.empty
