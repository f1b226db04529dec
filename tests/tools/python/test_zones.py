"""Markets in format 2: zones, links, stores and reserve."""

import pickle
import subprocess
import sysconfig
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import powereq

ZONES = Path(__file__).parents[3] / "scenarios" / "zones"
COMMAND = Path(sysconfig.get_path("scripts"), "powereq")


def test_a_full_link_parts_the_prices_of_two_zones(scenario):
    demand = scenario["delivery"].pop("demand")
    scenario["zone"] = {"north": {"demand": 10}, "south": {"demand": demand - 30}}
    scenario["fleet"]["plants"]["zone"] = ["north", "south", "south"]
    link = {"name": ["cable"], "from": "north", "to": "south", "capacity_mw": 40}
    scenario["fleet"]["links"] = pd.DataFrame(link)
    result = powereq.solve(powereq.Market(scenario), threads=1)
    assert_allclose(result.zone_prices["north"], 30, atol=1e-3)
    assert_allclose(result.zone_prices["south"], [30, 50, 90, 50], atol=1e-3)
    assert_allclose(result.flows["cable"], [20, 40, 40, 40], atol=1e-3)


def test_a_store_moves_cheap_power_to_the_peak(scenario):
    store = {"name": ["cell"], "discharge_mw": 30, "energy_mwh": 20, "loss_per_hour": 0}
    scenario["fleet"]["storage"] = pd.DataFrame(store | {"variable_cost": 1})
    storage = powereq.solve(powereq.Market(scenario), threads=1).storage
    assert_allclose(storage["charge_mw"], [20, 0, 0, 0], atol=1e-3)
    assert_allclose(storage["discharge_mw"], [0, 0, 20, 0], atol=1e-3)
    assert_allclose(storage["level_mwh"], [20, 20, 0, 0], atol=1e-3)


@pytest.mark.parametrize("stated", [{}, {"format": 1}, {"format": 2}])
def test_every_key_and_column_acts_whatever_the_format(scenario, stated):
    store = {"name": ["cell"], "discharge_mw": 30, "energy_mwh": 20}
    scenario["fleet"]["storage"] = pd.DataFrame(store)
    scenario["fleet"]["plants"]["availability"] = 0.9
    market = powereq.Market(scenario | stated)
    assert list(market.storage.index) == ["cell"]
    assert (market.plants.availability == 0.9).all()


def test_frames_equal_the_files_of_the_command_after_pickling(tmp_path):
    command = [COMMAND, "solve", ZONES, "--out", tmp_path, "--threads=1", "--quiet"]
    subprocess.run(command, check=True, timeout=300)
    market = pickle.loads(pickle.dumps(powereq.read_scenario(ZONES)))
    result = pickle.loads(pickle.dumps(powereq.solve(market, threads=1)))
    for name in ("prices", "positions", "players", "storage", "reserve", "flows"):
        frame = getattr(result, name).reset_index(drop=name != "flows")
        times = list(frame.select_dtypes("datetimetz"))
        expected = pd.read_csv(tmp_path / f"{name}.csv", parse_dates=times)
        pd.testing.assert_frame_equal(frame, expected, check_dtype=False)
