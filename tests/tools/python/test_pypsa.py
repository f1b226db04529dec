"""`network.optimize()`, with HiGHS, is the reference. The networks are synthetic."""

import numpy as np
import pandas as pd
import pypsa
import pytest

import powereq

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def triangle(periods=False):
    """A congested loop, with a store, a link, investment, a carbon cap and uneven snapshots."""
    random = np.random.default_rng(2)
    network = pypsa.Network()
    network.set_snapshots(pd.date_range("2030-01-01", periods=6, freq="h"))
    if periods:
        network.investment_periods = [2030, 2040]
        network.investment_period_weightings["objective"] = [1.0, 0.6]
    count = len(network.snapshots)
    network.snapshot_weightings["objective"] = random.uniform(1, 3, count)

    def series(low, high):
        return pd.Series(random.uniform(low, high, count), network.snapshots)

    add = network.add
    add("Carrier", ["AC", "coal", "gas", "wind"], co2_emissions=[0, 1, 0.4, 0])
    add("Bus", ["a", "b", "c"])
    add("Line", ["ab", "bc", "ca"], bus0=list("abc"), bus1=list("bca"), x=0.1, r=0.01, s_nom=70)
    add("Link", "cable", bus0="a", bus1="c", p_nom=15, efficiency=0.95, carrier="AC")
    add("Generator", "coal", bus="a", carrier="coal", p_nom=400, marginal_cost=series(18, 24))
    add("Generator", "gas", bus="c", carrier="gas", p_nom=400, marginal_cost=series(50, 70))
    wind = {"p_nom": 10, "p_nom_extendable": True, "capital_cost": 420, "p_max_pu": series(0, 1)}
    add("Generator", "wind", bus="b", carrier="wind", **wind)
    add("StorageUnit", "battery", bus="c", p_nom=10, max_hours=2, efficiency_store=0.9)
    add("Load", "town", bus="c", p_set=series(80, 260))
    add("Load", "mill", bus="b", p_set=series(20, 60))
    add("GlobalConstraint", "carbon", sense="<=", constant=120 * count)
    return network


def solve_both(make, **keywords):
    ours, theirs = make(), make()
    assert powereq.pypsa.optimize(ours, **keywords) == ("ok", "optimal")
    assert theirs.optimize(**keywords) == ("ok", "optimal")
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-7)
    for table in (
        lambda network: network.buses_t.marginal_price,
        lambda network: network.generators_t.p,
        lambda network: network.lines_t.p0,
        lambda network: network.buses_t.v_ang,
        lambda network: network.generators[["p_nom_opt"]],
        lambda network: network.global_constraints[["mu"]],
    ):
        pd.testing.assert_frame_equal(table(ours), table(theirs), atol=1e-2, rtol=0)
    return ours, theirs


def test_prices_flows_and_capacities():
    ours, theirs = solve_both(triangle, assign_all_duals=True)
    assert np.ptp(theirs.buses_t.marginal_price.to_numpy(), axis=1).max() > 1
    assert theirs.global_constraints.mu["carbon"] < -1
    assert theirs.generators.p_nom_opt["wind"] > 1
    pd.testing.assert_frame_equal(ours.lines_t.mu_lower, theirs.lines_t.mu_lower, atol=1e-2)


def test_quadratic_costs_on_some_snapshots():
    def make():
        network = triangle()
        network.generators.loc[["coal", "gas"], "marginal_cost_quadratic"] = 0.05
        return network

    solve_both(make, snapshots=make().snapshots[1:5], include_objective_constant=False)


def test_investment_periods_and_extra_functionality():
    given = []

    def cap_coal(network, snapshots):
        given.append(snapshots)
        coal = network.model["Generator-p"].sel(name="coal", snapshot=snapshots[:3])
        network.model.add_constraints(coal <= 40, name="cap")

    ours, _ = solve_both(
        lambda: triangle(periods=True), multi_investment_periods=True, extra_functionality=cap_coal
    )
    pd.testing.assert_index_equal(*given)
    assert ours.generators_t.p["coal"].iloc[:3].max() == pytest.approx(40)


def test_commitment_must_be_relaxed():
    def make():
        network = triangle()
        network.generators.loc["gas", ["committable", "p_min_pu", "stand_by_cost"]] = True, 0.3, 900
        return network

    with pytest.raises(powereq.InputError, match=r"'Generator-status'.*relax=True"):
        powereq.pypsa.optimize(make())
    ours, theirs = make(), make()
    powereq.pypsa.optimize(ours, relax=True)
    theirs.optimize(extra_functionality=lambda network, _: network.model.variables.relax())
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-7)


def test_a_failure_writes_no_results():
    network = triangle()
    stopped = powereq.pypsa.optimize(network, solver_options={"max_iterations": 1})
    assert stopped == ("warning", "iteration_limit")
    network.loads_t.p_set["town"] *= 100
    assert powereq.pypsa.optimize(network) == ("warning", "infeasible")
    assert network.generators_t.p.empty


def test_refuses_bad_input():
    network = triangle()
    with pytest.raises(TypeError, match="unknown option 'solver_name'"):
        powereq.pypsa.optimize(network, solver_name="highs")
    network.add("Load", "lost", bus="nowhere", p_set=1)
    with pytest.raises(pypsa.consistency.ConsistencyError, match="lost"):
        powereq.pypsa.optimize(network)
