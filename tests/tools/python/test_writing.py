"""What each `write` may replace, and what its files say. The data is synthetic."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

import powereq
from powereq import qp

STUDIES = {
    "report.html": powereq.solve,
    "sweep.html": lambda market: powereq.sweep(market, {"carbon.price": [1, 2]}),
    "backtest.html": lambda market: powereq.backtest(market, end="2024-01-17"),
    "fit.html": lambda market: powereq.fit(market, "carbon.price", end="2024-01-17"),
}


@pytest.mark.parametrize("page", STUDIES)
def test_a_result_replaces_its_own_files_and_no_others(history, tmp_path, page):
    result = STUDIES[page](history.replace({"delivery.periods": 48}))
    (tmp_path / "notes.txt").write_text("mine")
    result.write(tmp_path)
    for file in set(tmp_path.glob("[!.]*")) - {tmp_path / "notes.txt"}:
        written = file.read_bytes()
        file.write_text("mine")
        with pytest.raises(powereq.InputError, match=f"{file.name}: has changed"):
            result.write(tmp_path)
        assert file.read_text() == "mine"
        file.write_bytes(written)
    result.write(tmp_path)
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_problem_replaces_only_one_that_was_written_so(tmp_path):
    ours, theirs = tmp_path / "ours.mps", tmp_path / "theirs.mps"
    for cost in (1, 2):
        qp.write(ours, qp.Problem([cost], lower=0))
    assert qp.read(ours).problem.cost == [2]
    theirs.write_bytes(ours.read_bytes())
    with pytest.raises(powereq.InputError, match=r"theirs\.mps"):
        qp.write(theirs, qp.Problem([3], lower=0))
    assert theirs.read_bytes() == ours.read_bytes()


def test_threads_that_write_and_read_one_folder_find_it_whole(market, tmp_path):
    results = [powereq.solve(market.replace({"fuel.gas.price": price})) for price in (20, 30)]
    prices = {result.objective: list(result.spot_prices) for result in results}

    def write_and_read(result):
        result.write(tmp_path)
        found = powereq.read_results(market, tmp_path)
        assert list(found.spot_prices) == prices[found.objective]

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write_and_read, results * 10))


@pytest.mark.parametrize("page", STUDIES)
def test_a_readers_warning_outlives_replace_and_pickle(history, tmp_path, page):
    stores, out = tmp_path / "stores.csv", tmp_path / "out"
    stores.write_text("name,discharge_mw,energy_mwh\n")
    warning = "stores.csv: has a header but no stores"
    with pytest.warns(powereq.InputWarning, match=warning):
        market = history.replace({"fleet.storage": stores, "delivery.periods": 48})
    STUDIES[page](pickle.loads(pickle.dumps(market.replace({"carbon.price": 9})))).write(out)
    assert warning in (out / page).read_text()
    assert not [file for file in out.iterdir() if tmp_path.name in file.read_text()]
    if page == "report.html":
        assert json.loads((out / "summary.json").read_text())["warnings"] == [warning]


def test_a_name_cannot_steer_the_terminal(scenario):
    name = "red\x1b[31m"
    market = powereq.Market(scenario | {"name": name, "consumer": {name: {"risk_aversion": 0}}})
    with pytest.raises(powereq.InputError) as refusal:
        market.replace({"fleet.plants": f"{name}.csv"})
    sweep = powereq.sweep(market, {"carbon.price": {name: 1}})
    for shown in (powereq.solve(market).summary, repr(sweep), str(refusal.value)):
        assert "\x1b" not in shown and r"red\u001b[31m" in shown
