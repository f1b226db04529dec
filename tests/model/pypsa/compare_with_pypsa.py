"""Compare risk-neutral prices with PyPSA's on seeded, synthetic single-bus networks.

Needs `pip install pypsa`. The test suite does not: it reads network/, which is the
first of these networks as PyPSA solved and exported it (`--export`).
"""

import argparse
import logging
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

TOLERANCE = 1e-3


def solved_network(seed: int, snapshots: int) -> pypsa.Network:
    """Ramp limits, an initial output, wind, a must-run plant and a cost that varies."""
    random = np.random.default_rng(seed)

    def draw(low: float, high: float, size: int | None = None) -> np.ndarray:
        return np.round(random.uniform(low, high, size), 4)

    network = pypsa.Network(name=f"Synthetic network {seed}")
    minutes = (30, 60, 180)[seed % 3]
    network.set_snapshots(pd.date_range("2024-03-01", periods=snapshots, freq=f"{minutes}min"))
    network.snapshot_weightings = network.snapshot_weightings * minutes / 60
    network.add("Bus", "zone")
    network.add("Carrier", ["coal", "gas", "oil", "wind"], co2_emissions=[0.34, 0.2, 0.27, 0])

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
    status, _ = network.optimize(log_to_console=False)
    if status != "ok":
        sys.exit(f"PyPSA did not solve network {seed}")
    return network


def largest_difference(command: Path, network: pypsa.Network) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        exported, market, out = (Path(scratch) / name for name in ("network", "market", "out"))
        network.export_to_csv_folder(exported)
        for arguments in (
            ["import", exported, "--out", market],
            ["solve", market / "scenario.toml", "--out", out, "--quiet"],
        ):
            subprocess.run([command, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
        ours = pd.read_csv(out / "prices.csv")["price"].to_numpy()
    return float(np.abs(ours - network.buses_t.marginal_price["zone"].to_numpy()).max())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the built powereq")
    parser.add_argument("--networks", type=int, default=6)
    parser.add_argument("--export", type=Path, help="write the first network here, and stop")
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    if options.export:
        solved_network(0, 24).export_to_csv_folder(options.export)
        return 0
    differences = []
    for seed in range(options.networks):
        network = solved_network(seed, 24 * (seed + 1))
        differences.append(largest_difference(options.command, network))
        print(f"network {seed}: prices differ by at most {differences[-1]:.1e}")
    return 0 if all(difference <= TOLERANCE for difference in differences) else 1


if __name__ == "__main__":
    sys.exit(main())
