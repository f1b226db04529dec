"""Calibration and covariance from synthetic frames, against what was planted and the command."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import powereq

TIMES = pd.date_range("2023-01-01", periods=2400, freq="h", tz="UTC")


@pytest.fixture
def records():
    random = np.random.default_rng(1)
    draws = {"power": (55, 12), "gas": (20, 3), "carbon": (10, 3)}
    prices = pd.DataFrame({n: random.normal(*draw, len(TIMES)) for n, draw in draws.items()}, TIMES)
    profit = prices.power - 2 * prices.gas - 0.4 * prices.carbon - 5
    output = pd.DataFrame({"007": 300 / (1 + np.exp(-profit))})
    return pd.DataFrame({"fuel": "gas"}, ["007"]), output, prices


def test_calibration_recovers_a_plant_that_a_market_then_takes(records, market):
    calls = []
    found = powereq.calibrate(*records, progress=lambda *counts: calls.append(counts))
    columns = ["fuel_per_mwh", "co2_per_mwh", "margin", "capacity_mw"]
    assert_allclose(found.fits.loc["007", columns].astype(float), [2, 0.4, 5, 300], rtol=0.02)
    assert calls == [(1, 1)]
    result = powereq.solve(market.replace({"fleet.plants": found.plants}))
    assert_allclose(result.spot_prices, 49, rtol=0.01)


def test_calibration_writes_what_the_command_does(records, tmp_path, command, assert_same_files):
    plants, output, prices = records
    files = [tmp_path / name for name in ("units.csv", "output.csv", "prices.csv")]
    for frame, file, index in zip(records, files, ["name", "time", "time"], strict=True):
        frame.to_csv(file, index_label=index)
    flags = ["--history", files[1], "--prices", files[2], "--out", tmp_path / "cli"]
    command("calibrate", files[0], *flags, "--price=carbon=10", "--assume=gas.co2_per_fuel=0.2")
    known = {"flat_prices": {"carbon": 10}, "assume": {"gas.co2_per_fuel": 0.2}}
    apart = [prices.power.rename("DA"), prices[["gas"]]]
    for tables in (files, [plants, output, apart]):
        powereq.calibrate(*tables, **known, rename={"DA": "power"}).write(tmp_path / "python")
        assert_same_files("plants.csv", "calibration.csv")


def test_a_history_may_state_its_encoding(records, tmp_path):
    _, output, prices = records
    file = tmp_path / "units.csv"
    file.write_bytes("name,fuel\nŁódź,gas\n".encode("cp1250"))
    tables = (file, output.set_axis(["Łódź"], axis=1), prices)
    with pytest.raises(powereq.InputError, match=r"line 2: is not UTF-8.*give encoding"):
        powereq.calibrate(*tables)
    assert list(powereq.calibrate(*tables, encoding="cp1250").fits.index) == ["Łódź"]


def test_faults_name_the_argument_and_the_keyword_that_mends_them(records):
    plants, output, prices = records
    with pytest.raises(powereq.InputError, match=r"^prices: .*flat_prices=\{'gas': "):
        powereq.calibrate(plants, output, prices.drop(columns="gas"))
    spoilt = output.astype(object)
    spoilt.iloc[3, 0] = "off"
    with pytest.raises(powereq.InputError, match=r"^output, row 3, column '007'"):
        powereq.calibrate(plants, spoilt, prices)


def test_a_covariance_with_no_shrinkage_is_the_samples(market):
    random = np.random.default_rng(2)
    sample = pd.DataFrame(random.normal(size=(60, 16)), columns=market.price_labels)
    found = powereq.estimate_covariance(market, sample, shrinkage=0)
    assert list(found.index) == list(found.columns) == market.price_labels
    assert_allclose(found / sample.cov(ddof=0), (found / sample.cov(ddof=0)).iloc[0, 0], rtol=1e-6)
    assert found.iloc[0, 0] == pytest.approx(sample.iloc[:, 0].var(), rel=0.02)
    assert found.attrs["observations"] == 60


@pytest.mark.parametrize("form", ["covariance", "factors"])
def test_risk_is_that_of_the_command_and_goes_in_a_market(form, market, tmp_path, command):
    random = np.random.default_rng(3)
    columns = [f"{name}/spot" for name in ("power", "gas", "coal", "carbon")]
    prices = pd.DataFrame(random.normal(30, 2, (len(TIMES), 4)), TIMES, columns)
    prices.to_csv(tmp_path / "history.csv", index_label="time")
    market.write(tmp_path)
    out = tmp_path / "risk.csv"
    command("covariance", tmp_path, tmp_path / "history.csv", "--form", form, "--out", out)
    found = powereq.estimate_covariance(market, prices, form=form)
    pd.testing.assert_frame_equal(found, pd.read_csv(out, index_col=0), check_dtype=False)
    averse = market.replace({f"risk.{form}": found, "producer.*.risk_aversion": 1e-3})
    assert powereq.verify(powereq.solve(averse))
