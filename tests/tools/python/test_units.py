"""Frames and Series state units as files do. All values are synthetic."""

import pytest
from numpy.testing import assert_allclose

import powereq


def test_the_name_of_a_series_may_state_its_unit(market):
    in_gigawatts = (market.demand / 1000).rename("Load (GW)")
    assert_allclose(market.replace({"delivery.demand": in_gigawatts}).demand, market.demand)
    scaled = market.replace({"delivery.demand": {"file": in_gigawatts, "scale": 1.1}})
    assert_allclose(scaled.demand, 1.1 * market.demand)
    assert_allclose(
        market.replace({"delivery.demand": market.demand.rename(7)}).demand, market.demand
    )


def test_a_price_in_another_currency_is_refused(market):
    gas = (0 * market.demand + 20).rename("TTF €/MWh")
    with pytest.raises(powereq.InputError, match="is in EUR, but the scenario is in GBP"):
        market.replace({"currency": "GBP", "fuel.gas.price": gas})


def test_a_column_of_a_frame_is_read_in_its_unit_or_refused(scenario):
    scenario["fleet"]["plants"]["Ramp up (MW/h)"] = 30
    assert list(powereq.Market(scenario).plants["ramp_up_mw_per_min"]) == [0.5] * 3
    scenario["fleet"]["plants"]["variable_cots"] = 1
    with pytest.raises(powereq.InputError, match=r'columns\.variable_cost = "variable_cots"'):
        powereq.Market(scenario)


def test_keys_that_nest_without_end_are_refused(scenario):
    scenario["risk"] = scenario
    with pytest.raises(powereq.InputError, match="limit of 8 levels"):
        powereq.Market(scenario)
