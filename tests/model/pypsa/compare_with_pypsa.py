"""Compare risk-neutral prices with PyPSA's on seeded, synthetic networks.

Each component sets a random few of PyPSA's attributes. Those for which the import
admits a difference are taken out, and the rest must get PyPSA's prices. Needs
`pip install pypsa`. The C++ tests do not: they read network/, which PyPSA solved
and exported (`--export`).
"""

import argparse
import logging
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pypsa

TOLERANCE = 1e-3
# Notes with these words promise PyPSA's prices.
HARMLESS = ("(same prices)", "Commitment is relaxed")


def empty_network(seed: int, snapshots: int) -> pypsa.Network:
    network = pypsa.Network(name=f"Synthetic network {seed}")
    minutes = (30, 60, 180)[seed % 3]
    network.set_snapshots(pd.date_range("2024-03-01", periods=snapshots, freq=f"{minutes}min"))
    network.snapshot_weightings = network.snapshot_weightings * minutes / 60
    network.add("Bus", "zone")
    network.add("Carrier", ["coal", "gas", "oil", "wind"], co2_emissions=[0.34, 0.2, 0.27, 0])
    return network


def ramping_network(seed: int, snapshots: int) -> pypsa.Network:
    """Ramp limits, an initial output, wind, a must-run plant and a cost that varies."""
    random = np.random.default_rng(seed)

    def draw(low: float, high: float, size: int | None = None) -> np.ndarray:
        return np.round(random.uniform(low, high, size), 4)

    network = empty_network(seed, snapshots)

    def generator(name: str, **attributes: object) -> None:
        network.add("Generator", name, bus="zone", carrier=name.split()[0], **attributes)

    for i in range(6):
        generator(
            f"{'coal' if i < 3 else 'gas'} {i}",
            p_nom=draw(200, 400),
            marginal_cost=draw(20, 60) + (draw(0, 9, snapshots) if i == 5 else 0),
            efficiency=draw(0.35, 0.55),
            ramp_limit_up=draw(0.04, 0.15),
            ramp_limit_down=draw(0.15, 0.3),
            p_min_pu=0.2 if i == 1 else 0,
            p_init=50 if i == 0 else np.nan,
        )
    generator("oil", p_nom=2000, marginal_cost=150)
    generator("wind", p_nom=200, p_max_pu=draw(0, 1, snapshots))
    wave = 900 - 400 * np.cos(np.arange(snapshots) * 2 * np.pi / 16)
    network.add("Load", "homes", bus="zone", p_set=np.round(wave) + draw(0, 60, snapshots))
    network.add("Load", "industry", bus="zone", p_set=120)
    return network


def options_of_a_generator(random: np.random.Generator, fuel: np.ndarray) -> list[dict[str, Any]]:
    """Attributes that a generator may have, alone or in the groups that belong together."""
    count = len(fuel)

    def one(low: float, high: float) -> float:
        return float(random.uniform(low, high))

    def varying(low: float, high: float) -> np.ndarray:
        return random.uniform(low, high, count)

    def steady(low: float, high: float) -> float | np.ndarray:
        return np.full(count, one(low, high)) if random.random() < 0.4 else one(low, high)

    starts = {"committable": True, "start_up_cost": steady(500, 4000), "p_min_pu": steady(0.2, 0.5)}
    ramps = {"ramp_limit_up": steady(0.1, 0.3), "ramp_limit_down": steady(0.1, 0.3)}
    steps = {0.0: 0.0, one(0.1, 0.4): one(10, 30), one(0.5, 0.9): one(30, 50), 1.0: one(40, 90)}
    usual = [
        starts,
        starts | {"p_max_pu": steady(0.6, 0.9)},
        starts | {"p_max_pu": (varying(0, 1) > 0.2).astype(float)},
        {"committable": True, "p_min_pu": steady(0.1, 0.3), "stand_by_cost": varying(100, 900)},
        ramps,
        ramps | {"p_init": one(50, 90), "up_time_before": int(random.integers(2))},
        {"p_max_pu": varying(0.5, 1)},
        {"p_min_pu": steady(-0.3, 0.3)},
        {"p_set": np.where(varying(0, 1) < 0.3, varying(50, 60), np.nan)},
        {"marginal_cost": steps},
        {"marginal_cost": one(1, 9) + fuel / one(0.3, 0.6)},
        {"marginal_cost": varying(10, 90)},
        {"sign": one(0.5, 2)},
        {"sign": -one(0.2, 0.5), "marginal_cost": -one(5, 40)},
        {"active": False},
    ]
    rare = [
        {"p_max_pu": varying(0.5, 1.2)},
        {"p_min_pu": varying(0, 0.4)},
        {"ramp_limit_up": varying(0.1, 0.3)},
        {"marginal_cost_quadratic": one(0.01, 0.1)},
        {"e_sum_max": one(500, 900)},
        {"maintainable": True, "maintenance_duration": 2},
        {"p_nom_extendable": True, "capital_cost": one(10, 900), "p_nom_max": 300},
        {"committable": True},
        {"committable": True, "p_min_pu": varying(0, 0.5), "p_init": one(0, 90)},
        {"committable": True, "ramp_limit_start_up": one(0.4, 1)} | ramps,
        starts | {"shut_down_cost": one(100, 900)},
        starts | {"min_up_time": int(random.integers(1, 4))},
        starts | {"min_down_time": int(random.integers(1, 4))},
        starts | {"down_time_before": 2},
        starts | {"start_up_cost": varying(500, 4000)},
    ]
    return usual * 2 + rare


def random_network(seed: int, snapshots: int) -> pypsa.Network:
    random = np.random.default_rng(seed)
    network = empty_network(seed, snapshots)
    if random.random() < 0.5:
        size = snapshots if random.random() < 0.2 else None
        network.snapshot_weightings["objective"] = random.uniform(0.5, 4, size)
    fuel = random.uniform(10, 30, snapshots)
    names = ["Gas", "gas", "time", "date", "7", "unit (GW)", "a,b", "hour ending", "Year"]
    for name in [*names, *(f"unit {i}" for i in range(7))]:
        attributes = {"p_nom": random.uniform(100, 200), "marginal_cost": random.uniform(10, 80)}
        for _ in range(random.integers(1, 3)):
            options = options_of_a_generator(random, fuel)
            attributes |= options[random.integers(len(options))]
        # PyPSA fails on these pairs.
        if "active" in attributes:
            attributes.pop("e_sum_max", None)
        if isinstance(attributes["marginal_cost"], dict):
            attributes.pop("p_nom_extendable", None)
        carrier = str(random.choice(["gas", "Gas", "Power", "time", "coal"]))
        network.add("Generator", name, bus="zone", carrier=carrier, **attributes)
    network.add("Generator", "shed", bus="zone", p_nom=np.inf, marginal_cost=300)
    network.add("Generator", "dump", bus="zone", p_nom=900, sign=-1, marginal_cost=50)
    network.add("Load", "homes", bus="zone", p_set=random.uniform(20, 1200, snapshots))
    network.add("Load", "roofs", bus="zone", p_set=10, sign=1)
    return network


def grid_network(seed: int, snapshots: int) -> pypsa.Network:
    """Several buses, with links, lines in a tree, storage units and stores."""
    random = np.random.default_rng(seed)
    network = empty_network(seed, snapshots)
    if random.random() < 0.3:
        network.snapshot_weightings["stores"] = random.uniform(0.5, 3)

    def one(low: float, high: float) -> float:
        return float(random.uniform(low, high))

    def varying(low: float, high: float) -> np.ndarray:
        return random.uniform(low, high, snapshots)

    def add(kind: str, options: list[dict[str, Any]], **attributes: Any) -> None:
        for _ in range(random.integers(0, 4)):
            attributes |= options[random.integers(len(options))]
        network.add(kind, f"{kind} {len(network.components[kind].static)}", **attributes)

    # HiGHS's method for quadratic costs often stalls on these networks, so few have them.
    quadratic = [{"marginal_cost_quadratic": one(0.01, 0.1)}] if random.random() < 0.2 else []
    plants: list[dict[str, Any]] = [
        {"p_max_pu": varying(0.3, 1)},
        {"p_min_pu": one(-0.5, 0.3)},
        {"marginal_cost": varying(10, 90)},
        *quadratic,
    ]
    links: list[dict[str, Any]] = [
        {"efficiency": one(0.8, 1)},
        {"p_min_pu": -1},
        {"p_min_pu": one(-1, 0.2)},
        {"p_max_pu": varying(0.3, 1)},
        {"marginal_cost": one(0, 5)},
        {"marginal_cost": varying(0, 5)},
    ]
    units: list[dict[str, Any]] = [
        {"efficiency_store": one(0.7, 1), "efficiency_dispatch": one(0.7, 1)},
        {"standing_loss": one(0, 0.05)},
        {"cyclic_state_of_charge": True},
        {"state_of_charge_initial": one(0, 40)},
        {"inflow": varying(0, 90), "p_min_pu": 0},
        {"p_min_pu": -one(0.2, 1), "p_max_pu": one(0.5, 1)},
        {"marginal_cost": varying(0, 5)},
        *quadratic,
    ]
    stores: list[dict[str, Any]] = [
        {"standing_loss": one(0, 0.05)},
        {"e_cyclic": True},
        {"e_initial": one(30, 50), "e_min_pu": one(0, 0.1)},
        {"e_max_pu": one(0.5, 1)},
        {"marginal_cost": one(0, 2)},
    ]
    buses = ["zone", *(f"bus {i}" for i in range(random.integers(1, 4)))]
    network.add("Bus", buses[1:])
    for i, bus in enumerate(buses):
        for _ in range(4):
            add("Generator", plants, bus=bus, p_nom=one(50, 200), marginal_cost=one(10, 80))
        add("Generator", [{}], bus=bus, p_nom=2000, marginal_cost=300)
        add("Generator", [{}], bus=bus, p_nom=2000, marginal_cost=50, sign=-1)
        add("Load", [{}], bus=bus, p_set=varying(20, one(100, 700)))
        add("StorageUnit", units, bus=bus, p_nom=one(40, 100), max_hours=one(1, 6))
        if i > 0:
            add("Link", links, bus0=bus, bus1=buses[random.integers(i)], p_nom=one(20, 150))
        if i > 0 and random.random() < 0.5:
            ends = {"bus0": buses[random.integers(i)], "bus1": bus}
            add("Line", [{"s_max_pu": varying(0.5, 1)}], s_nom=one(20, 90), x=0.1, **ends)
    network.add("Bus", "cells", carrier="battery")
    add("Link", [{}], bus0="zone", bus1="cells", p_nom=60, efficiency=0.9)
    add("Link", [{}], bus0="cells", bus1="zone", p_nom=70, efficiency=0.95)
    for bus in ("cells", buses[-1]):
        add("Store", stores, bus=bus, e_nom=one(100, 300))
    return network


def solve(network: pypsa.Network) -> bool:
    _, status = network.optimize(
        linearized_unit_commitment=True,
        include_objective_constant=False,
        log_to_console=False,
        solver_options={"time_limit": 5, "qp_regularization_value": 1e-9},
    )
    return bool(status == "optimal")


def import_exactly(command: Path, network: pypsa.Network, scratch: Path) -> Path:
    """Takes out of the network whatever a note names, until no note admits a difference."""
    while True:
        folder = Path(tempfile.mkdtemp(dir=scratch))
        network.export_to_csv_folder(folder)
        market = folder / "market"
        said = subprocess.check_output([command, "import", folder, "--out", market], text=True)
        notes = [line for line in said.splitlines() if line.startswith("- ")]
        admitted = [note for note in notes if not any(words in note for words in HARMLESS)]
        if not admitted:
            return market
        for name in {name for note in admitted for name in re.findall(r"[:,] '([^']+)'", note)}:
            if name == "snapshots.csv":
                network.snapshot_weightings["objective"] = 1.0
            else:
                kinds = ("Link", "Line", "StorageUnit", "Store")
                network.remove(name.split()[0] if name.startswith(kinds) else "Generator", name)


def our_prices(command: Path, network: pypsa.Network) -> np.ndarray | None:
    with tempfile.TemporaryDirectory() as scratch:
        market, out = import_exactly(command, network, Path(scratch)), Path(scratch) / "out"
        solved = subprocess.run(
            [command, "solve", market, "--out", out, "--quiet"], capture_output=True, text=True
        )
        if solved.returncode == 0:
            prices = pd.read_csv(out / "prices.csv")["price"].to_numpy()
            return prices.reshape(len(network.buses), -1)
        print(solved.stderr, file=sys.stderr)
        return None


def are_prices_of(network: pypsa.Network, prices: np.ndarray) -> bool:
    """Prices need not be unique: any will do at which trade with outsiders gains nothing."""
    theirs = network.buses_t.marginal_price.reindex(columns=network.buses.index, fill_value=0)
    if np.abs(prices - theirs.to_numpy().T).max() <= TOLERANCE:
        return True
    alone = network.objective
    for bus, price in zip(network.buses.index, prices, strict=True):
        for sign in (1, -1):
            cost = sign * price + TOLERANCE
            network.add(
                "Generator", f"{bus} {sign}", bus=bus, p_nom=1e4, marginal_cost=cost, sign=sign
            )
    return solve(network) and bool(network.objective >= alone - TOLERANCE)


def outcome(command: Path, network: pypsa.Network) -> str:
    prices = our_prices(command, network)
    if not solve(network):
        return "not solved by PyPSA"
    return "the same prices" if prices is not None and are_prices_of(network, prices) else "WRONG"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the built powereq")
    parser.add_argument("--networks", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--export", type=Path, help="write the test suite's network here, and stop")
    options = parser.parse_args()
    logging.disable(logging.ERROR)
    warnings.simplefilter("ignore")
    if options.export:
        network = ramping_network(0, 24)
        solve(network)
        network.export_to_csv_folder(options.export)
        return 0
    outcomes: Counter[str] = Counter()
    for seed in range(options.first_seed, options.first_seed + options.networks):
        make = ramping_network if seed % 20 == 0 else (random_network, grid_network)[seed % 2]
        network = make(seed, 24)
        result = outcome(options.command, network)
        outcomes[result] += 1
        print(f"network {seed}, {len(network.generators)} generators: {result}", flush=True)
    print(dict(outcomes))
    return 0 if outcomes["the same prices"] > 0 and outcomes["WRONG"] == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
