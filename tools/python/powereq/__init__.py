"""Equilibrium power prices, and the quadratic programming solver that finds them.

market = powereq.read_scenario("scenario.toml")
powereq.solve(market).prices
"""

import importlib
from typing import TYPE_CHECKING

from powereq import _core, qp
from powereq._equilibrium import Equilibrium, solve
from powereq._errors import InputError, InputWarning, NoEquilibriumError
from powereq._market import Market, read_scenario
from powereq._solving import Iteration, Options, Residuals, Status, Timings

__version__: str = _core.version

__all__ = [
    "Equilibrium",
    "InputError",
    "InputWarning",
    "Iteration",
    "Market",
    "NoEquilibriumError",
    "Options",
    "Residuals",
    "Status",
    "Timings",
    "qp",
    "read_scenario",
    "solve",
]

if TYPE_CHECKING:
    from powereq import cvxpy as cvxpy
    from powereq import linopy as linopy
    from powereq import pypsa as pypsa
else:

    def __getattr__(name: str) -> object:
        """Loads the module for a modelling tool on first use, since the tool is optional."""
        if name not in ("cvxpy", "linopy", "pypsa"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        try:
            return importlib.import_module(f"{__name__}.{name}")
        except ModuleNotFoundError as error:
            error.add_note(f"powereq.{name} needs the extra '{name}': pip install '.[{name}]'")
            raise
