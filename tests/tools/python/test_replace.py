"""`replace` gives what the market would have been, had it been built with those keys."""

import copy
import pickle

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import powereq

TIMES = pd.date_range("2024-01-15", periods=4, freq="h", tz="UTC")
PLANTS = pd.DataFrame(
    {
        "name": ["turbine", "farm"],
        "fuel": ["gas", "wind"],
        "capacity_mw": [400, 100],
        "efficiency": [0.5, None],
        "co2_per_mwh": 0,
        "profile": [None, "gusts"],
    }
)
KEYS = {
    "as_of": "2024-01-01",
    "delivery": {
        "start": TIMES[0],
        "periods": 2,
        "period_minutes": 60,
        "demand": {"file": pd.Series([100, 120, 140, 160], TIMES), "scale": 2},
        "demand_scale": 0.5,
    },
    "fleet": {"plants": PLANTS, "availability": pd.DataFrame({"gusts": 0.5}, TIMES)},
    "product": {"spot": {"covers": "period", "lead_hours": 0}},
    "fuel": {
        "gas": {"price": 30, "mwh_per_unit": 1, "availability_scale": 0.9},
        "wind": {"traded": False},
    },
    "carbon": {"price": 0},
    "producer": {"maker": {"risk_aversion": 0}},
    "consumer": {"taker": {"risk_aversion": 0}},
}


def built_with(key, value):
    table = keys = copy.deepcopy(KEYS)
    *parents, name = key.split(".")
    for parent in parents:
        table = table[parent]
    table[name] = value
    return powereq.Market(keys)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("fleet.plants", PLANTS.assign(efficiency=[0.4, None])),
        ("fleet.availability", pd.DataFrame({"gusts": 0.2}, TIMES)),
        ("fuel.gas.mwh_per_unit", 2),
        ("delivery.demand_scale", 0.75),
        ("delivery.demand.scale", 3),
        ("delivery.periods", 4),
    ],
)
def test_it_forgets_nothing_even_after_pickling(key, value):
    market = pickle.loads(pickle.dumps(powereq.Market(KEYS))).replace({"name": "again"})
    found, expected = (
        powereq.solve(market.replace({key: value})),
        powereq.solve(built_with(key, value)),
    )
    assert_allclose(found.spot_prices, expected.spot_prices, atol=1e-6)
    assert_allclose(found.dispatch, expected.dispatch, atol=1e-5)


def test_the_plants_as_understood_go_back_in_unchanged():
    market = powereq.Market(KEYS).replace({"delivery.demand_scale": 1.7})  # 358 of 360 MW.
    again = market.replace({"fleet.plants": market.plants})
    assert_allclose(powereq.solve(again).dispatch, [[290, 50], [358, 50]], atol=1e-4)


def test_studies_start_from_the_keys_as_they_were_given():
    market = powereq.Market(KEYS)
    points = powereq.sweep(market, {"fuel.gas.mwh_per_unit": [1, 2]}).points
    assert_allclose(points.mean_spot_price, [60, 30], atol=1e-4)
    rates = powereq.solve(market, sensitivity="fuel.gas.mwh_per_unit").sensitivities
    assert_allclose(rates.price_derivative, -60, rtol=1e-3)


def test_it_needs_no_file_once_it_is_read(tmp_path):
    powereq.Market(KEYS).write(tmp_path)
    market = powereq.read_scenario(tmp_path)
    for file in tmp_path.glob("*.csv"):
        file.unlink()
    assert_allclose(
        powereq.solve(market.replace({"fuel.gas.price": 40})).spot_prices, 80, atol=1e-4
    )
