"""Markets that are not written as scenarios: synthetic ones, and PyPSA's networks."""

import os
import tempfile
from pathlib import Path
from typing import Literal, Protocol

from powereq import _core
from powereq._errors import InputError, warn_of
from powereq._market import Market, market_of
from powereq._solving import position_of, whole_number


class Network(Protocol):
    """A `pypsa.Network`."""

    def export_to_csv_folder(self, path: str, /) -> object: ...


def generate(
    *,
    plants: int = 300,
    periods: int = 192,
    producers: int = 1,
    consumers: int = 1,
    risk: Literal["none", "parametric", "factors", "dense"] = "parametric",
    blocks: Literal["period", "day", "week", "month", "quarter", "season", "horizon"] = "horizon",
    startup_costs: bool = False,
    zones: int = 1,
    stores: int = 0,
    renewables: bool = False,
    rising_costs: bool = False,
    reserve: bool = False,
    seed: int = 1,
) -> Market:
    """A synthetic market of half hours, the same as `powereq generate` writes."""
    if not 0 <= seed < 2**64:
        raise InputError(f"seed must be from 0 to 2**64 - 1, not {seed}")
    counts = {"plants": plants, "periods": periods, "zones": zones, "stores": stores}
    counts |= {"producers": producers, "consumers": consumers}
    scenario, comment = _core.generate(
        {name: whole_number(count) for name, count in counts.items()}
        | {
            "risk": position_of(risk, _core.risk_forms, "risk"),
            "blocks": position_of(blocks, _core.block_lengths, "blocks"),
            "startup_costs": bool(startup_costs),
            "renewables": bool(renewables),
            "rising_costs": bool(rising_costs),
            "reserve": bool(reserve),
            "seed": seed,
        }
    )
    return market_of(scenario, comment)


def from_pypsa(network: Network | str | os.PathLike[str]) -> Market:
    """A spot market with a zone for each bus, from a network or its folder of CSV files.

    Whatever had to be left out or changed draws an InputWarning.
    """
    inputs = []
    if isinstance(network, str | os.PathLike):
        scenario, comment, notes = _core.import_pypsa(Path(network))
        inputs = list(Path(network).absolute().glob("*.csv"))
    elif hasattr(network, "export_to_csv_folder"):
        with tempfile.TemporaryDirectory() as folder:
            network.export_to_csv_folder(folder)
            try:
                scenario, comment, notes = _core.import_pypsa(Path(folder))
            except InputError as error:
                raise InputError(str(error).replace(folder, "network")) from None
    else:
        raise TypeError(f"expected a pypsa.Network or a folder, not a {type(network).__name__}")
    warn_of(notes)
    return market_of(scenario, comment, inputs)
