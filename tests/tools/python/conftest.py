import pandas as pd
import pytest

import powereq


@pytest.fixture
def scenario():
    """A risk-neutral market whose plants cost 30, 50 and 90 a MWh, so prices follow by hand."""
    times = pd.date_range("2024-01-15", periods=4, freq="h", tz="Europe/Berlin")
    plants = pd.DataFrame(
        {
            "name": ["base", "mid", "peak"],
            "fuel": ["coal", "gas", "gas"],
            "capacity_mw": [100, 100, 100],
            "fuel_per_mwh": [2.0, 2.25, 4.0],
            "co2_per_mwh": [1.0, 0.5, 1.0],
        }
    )
    return {
        "name": "three plants",
        "as_of": pd.Timestamp("2024-01-01", tz="UTC"),
        "delivery": {
            "start": times[0],
            "periods": 4,
            "period_minutes": 60,
            "time_zone": "Europe/Berlin",
            "demand": pd.Series([50, 150, 250, 120], times),
        },
        "fleet": {"plants": plants},
        "product": {"spot": {"covers": "period", "lead_hours": 0}},
        "fuel": {"gas": {"price": 20}, "coal": {"price": 10}},
        "carbon": {"price": 10},
        "producer": {"generator": {"risk_aversion": 0}},
        "consumer": {"supplier": {"risk_aversion": 0}},
    }


@pytest.fixture
def market(scenario):
    return powereq.Market(scenario)
