"""`from_pypsa` against `network.optimize()`, with HiGHS. The networks are synthetic."""

import json
import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pypsa
import pytest
from compare_with_pypsa import our_prices, outcome
from numpy.testing import assert_allclose

import powereq

pytestmark = [
    pytest.mark.filterwarnings("ignore::FutureWarning"),
    pytest.mark.filterwarnings("ignore:rewritten, with the same prices"),
]


def town():
    network = pypsa.Network()
    network.set_snapshots(pd.date_range("2030-01-01", periods=2, freq="h"))
    network.add("Bus", "b")
    network.add("Load", "homes", bus="b", p_set=70)
    network.add("Generator", ["cheap", "dear"], bus="b", p_nom=[100, 500], marginal_cost=[10, 50])
    return network


@pytest.mark.filterwarnings("ignore::powereq.InputWarning")
def test_a_random_network_has_pypsas_prices():
    assert outcome(seed=0, buses=30, omitted=Counter()) == "the same prices"


def test_names_stay_distinct_and_stay_text(tmp_path):
    network = town()
    names = ["b ", "B", " ", "a;b", "a|b", 'a,"b"', "=1+1", "'=1+1", "# note", "NA", "007", "7"]
    names += ["time", "Date", "hour ending", "power", "x (GW)", "x", "a\nb", "name", "Łódź"]
    costs = pd.DataFrame(np.arange(2.0 * len(names)).reshape(2, -1), network.snapshots, names)
    network.add("Bus", names, carrier="MV")
    network.add("Load", names, bus=names, p_set=5 + costs)
    series = {"marginal_cost": costs, "p_max_pu": (6 + costs) / 100}
    network.add("Generator", names, bus=names, carrier=names, p_nom=100, **series)
    network.export_to_csv_folder(tmp_path)
    market = powereq.from_pypsa(tmp_path)
    assert_allclose(our_prices(market)[:, 1:], costs, atol=1e-4)
    renamed = [ours for ours, name in zip(market.zones[1:], names, strict=True) if ours != name]
    assert renamed == ["b #2", "B #3", "unnamed #2", "time #2", "power #2"]


def test_a_series_at_the_default_overrides_the_constant():
    network = town()
    network.generators.loc["cheap", ["p_max_pu", "p_set"]] = 0.3, 20
    network.generators_t.p_max_pu["cheap"] = 1.0
    network.generators_t.p_set["cheap"] = np.nan
    assert_allclose(our_prices(powereq.from_pypsa(network)), 10, atol=1e-4)


def test_every_attribute_and_result_of_pypsa_is_known(tmp_path):
    network = town()
    network.add("Bus", ["c", "d"])
    for kind in ("StorageUnit", "Store", "ShuntImpedance"):
        network.add(kind, kind, bus="b")
    for kind, bus in {"Line": "c", "Transformer": "d"}.items():
        network.add(kind, kind, bus0="b", bus1=bus, x=0.1, s_nom=5)
    for kind in ("Link", "Process"):
        network.add(kind, kind, bus0="b", bus1="c")
    network.add("Carrier", "gas")
    network.add("Generator", "steps", bus="b", p_nom=9, marginal_cost={0: 0, 0.5: 1, 1: 2})
    network.optimize(assign_all_duals=True, log_to_console=False)
    network.export_to_csv_folder(tmp_path)
    powereq.from_pypsa(tmp_path)
    for kind in network.components:
        file = tmp_path / f"{kind.list_name}.csv"
        if file.exists():
            table = pd.read_csv(file)
            for attribute in kind.defaults.index.difference(table.columns):
                table[attribute] = 0 if attribute == "p_min_pu" else 1
            table.to_csv(file, index=False)
    with pytest.raises(powereq.InputError, match="maintenance") as refusal:
        powereq.from_pypsa(tmp_path)
    assert "unknown" not in str(refusal.value)


def test_omissions_are_refused_until_accepted_and_are_then_recorded(tmp_path):
    network = town()
    network.add("GlobalConstraint", "cap", sense="<=", constant=5)
    network.generators.loc["dear", "e_sum_max"] = 9
    with pytest.raises(powereq.InputError, match=r"^network: (?s:.*)'dear'(?s:.*)'cap'") as refusal:
        powereq.from_pypsa(network)
    assert str(refusal.value).endswith('accept=["energy-limits", "global-constraints"]')
    with pytest.raises(powereq.InputError, match=r'accept=\["energy-limits", "global-cons'):
        powereq.from_pypsa(network, accept="energy-limits")

    market = powereq.from_pypsa(network, accept=["energy-limits", "global-constraints"])
    market = pickle.loads(pickle.dumps(market.replace({"carbon.price": 5})))
    powereq.solve(market).write(tmp_path)
    recorded = json.loads((tmp_path / "summary.json").read_text())["omissions"]
    assert [text.split(":")[0] for text in recorded] == ["energy-limits", "global-constraints"]
    assert "e_sum_max" in (tmp_path / "report.html").read_text()


def test_refuses_what_is_no_single_network():
    with pytest.raises(TypeError, match="Network or a folder"):
        powereq.from_pypsa(7)
    network = town()
    network.set_scenarios({"low": 0.5, "high": 0.5})
    with pytest.raises(powereq.InputError, match="has scenarios"):
        powereq.from_pypsa(network)
    assert powereq.solve(powereq.from_pypsa(network.get_scenario("low"))).status == "optimal"
