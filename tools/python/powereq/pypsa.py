"""Optimises a PyPSA network in place, as `network.optimize()` does.

status, condition = powereq.pypsa.optimize(network)
"""

import inspect
from collections.abc import Callable
from typing import Any, cast

import pypsa

from powereq import linopy
from powereq._solving import Options, core_options

__all__ = ["optimize"]


def optimize(
    network: pypsa.Network,
    snapshots: Any = None,
    *,
    extra_functionality: Callable[[pypsa.Network, Any], object] | None = None,
    assign_all_duals: bool = False,
    model_kwargs: dict[str, Any] | None = None,
    solver_options: Options | None = None,
    log_to_console: bool = False,
    relax: bool = False,
    **keywords: Any,
) -> tuple[str, str]:
    """Returns the status and the termination condition. Only "ok" writes results to the network.

    Keywords that shape the model, such as `multi_investment_periods`, go to PyPSA's `create_model`.
    Any other is an option of `powereq.qp.solve`. `relax` reads integer variables as continuous.
    """
    of_model = inspect.signature(network.optimize.create_model).parameters
    shaping = {name: keywords.pop(name) for name in list(keywords) if name in of_model}
    options = cast(Options, {**(solver_options or {}), **keywords})
    core_options(options)  # A misspelt option should not wait for the model to be built.
    if model_kwargs is None:
        model_kwargs = pypsa.options.params.optimize.model_kwargs

    network.consistency_check(strict=["unknown_buses", "maintenance", "phase_shift_bounds"])
    model = network.optimize.create_model(
        snapshots, **{"consistency_check": False, **shaping, **model_kwargs}
    )
    if extra_functionality:
        extra_functionality(network, _snapshots_of(model))
    status, condition = linopy.solve(model, relax=relax, log_to_console=log_to_console, **options)
    if status == "ok":
        network.optimize.assign_solution()
        network.optimize.assign_duals(assign_all_duals)
        network.optimize.post_processing()
    return status, condition


def _snapshots_of(model: Any) -> Any:
    """With investment periods the model's labels may differ from the network's."""
    variables = (model.variables[name] for name in model.variables)
    return next(each.indexes["snapshot"] for each in variables if "snapshot" in each.dims)
