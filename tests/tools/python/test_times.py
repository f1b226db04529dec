"""What pandas' labels mean. All values are synthetic."""

import numpy as np
import pandas as pd
import pytest

import powereq


def demand_in_january(scenario, series):
    scenario["delivery"]["demand"] = series
    return powereq.Market(scenario).demand.iloc[0]


@pytest.mark.filterwarnings("ignore:.*is repeated over")
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize("rule", ["MS", "ME", "BME"])
def test_a_month_may_have_any_of_its_labels(scenario, rule, zone):
    days = pd.date_range("2023-11-01", "2024-04-26", tz=zone)
    monthly = pd.Series(10.0 * days.month, days).resample(rule).median()
    assert demand_in_january(scenario, monthly) == 10


@pytest.mark.filterwarnings("ignore:.*is repeated over")
def test_a_period_lasts_as_long_as_it_says(scenario):
    for index in [
        pd.PeriodIndex(["2024-01"], freq="M"),
        pd.PeriodIndex(["2024-01-15"], freq="W"),
        pd.PeriodIndex(["2024"], freq="Y"),
        pd.date_range("2024-01-31", periods=1, freq="ME"),
    ]:
        assert demand_in_january(scenario, pd.Series(20, index)) == 20
    with pytest.raises(powereq.InputError, match="no row"):
        demand_in_january(scenario, pd.Series(5, pd.PeriodIndex(["2023-12", "2024-03"], freq="M")))


def test_a_history_takes_the_layout_that_its_refusal_prints():
    ends = pd.date_range("2024-01-01 01:00", periods=96, freq="h")
    price = 40 + 20 * np.sin(np.arange(96) / 4)
    plants = pd.DataFrame({"name": ["a"], "fuel": "gas"})
    output = pd.DataFrame({"a": 100.0 * (price > 40)}, ends)
    prices = pd.DataFrame({"power": price, "gas": 20, "carbon": 0}, ends - pd.Timedelta(hours=1))
    with pytest.raises(powereq.InputError, match=r"layout=\{'output:times': 'end'"):
        powereq.calibrate(plants, output, prices)
    with pytest.raises(powereq.InputError, match="no series has that name"):
        powereq.calibrate(plants, output, prices, layout={"outpt:times": "end"})
    stated = powereq.calibrate(plants, output, prices, layout={"output:times": "end"})
    as_starts = powereq.calibrate(plants, output.set_axis(prices.index), prices)
    pd.testing.assert_frame_equal(stated.plants, as_starts.plants)
