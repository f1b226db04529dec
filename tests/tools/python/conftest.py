import signal
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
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


@pytest.fixture
def history(scenario):
    """Six synthetic weeks of that market, observed as if gas had cost 24 and not 20."""
    times = pd.date_range("2024-01-15", periods=6 * 168, freq="h", tz="UTC")
    hours = np.arange(len(times))
    demand = pd.Series(150 + 90 * np.sin(hours / 3.82) + 30 * np.sin(hours / 50), times)
    price = pd.Series(np.select([demand < 100, demand < 200], [30.0, 59], 106), times)
    delivery = {"start": times[0], "periods": len(times), "demand": demand, "observed": price}
    return powereq.Market(scenario | {"delivery": scenario["delivery"] | delivery})


@pytest.fixture
def ctrl_c():
    """Makes SIGINT a KeyboardInterrupt, as it is not in a background job, and limits the time."""
    handlers = {
        signal.SIGINT: signal.default_int_handler,
        signal.SIGALRM: lambda *_: pytest.fail("Ctrl-C was not obeyed in two minutes"),
    }
    before = {number: signal.signal(number, handler) for number, handler in handlers.items()}
    blocked = signal.pthread_sigmask(signal.SIG_UNBLOCK, handlers)
    signal.alarm(120)
    yield
    signal.alarm(0)
    signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.fixture
def command():
    """Runs the installed command, and gives what it prints."""

    def run(*arguments):
        program = Path(sysconfig.get_path("scripts"), "powereq")
        return subprocess.run(
            [program, *arguments], stdout=subprocess.PIPE, text=True, check=True, timeout=300
        ).stdout

    return run


@pytest.fixture
def assert_same_files(tmp_path):
    """The files of those names in two folders below `tmp_path`."""

    def check(*names):
        for name in names:
            assert (tmp_path / "python" / name).read_text() == (tmp_path / "cli" / name).read_text()

    return check
