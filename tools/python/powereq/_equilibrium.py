"""A market's result, solved or read, as frames with the columns of the result files."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd

from powereq import _core
from powereq._errors import InputError, NoEquilibriumError, warn_of
from powereq._files import in_notebook, read_frame
from powereq._market import Market, require_market
from powereq._solving import (
    Options,
    Residuals,
    Status,
    Timings,
    common_fields,
    core_options,
    iteration_listener,
)
from powereq._terminal import printable
from powereq.qp import Structure


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Unless `status` is "optimal" or "inaccurate", the tables raise NoEquilibriumError."""

    status: Status
    objective: float
    iterations: int
    kkt: str = field(repr=False)
    residuals: Residuals = field(repr=False)
    timings: Timings = field(repr=False)
    explanation: list[str]
    warnings: list[str] = field(repr=False)
    market: Market
    _data: dict[str, Any] = field(repr=False)

    @property
    def structure(self) -> Structure:
        """What the back end made of the programme."""
        return Structure(**self._data["structure"])

    @cached_property
    def prices(self) -> pd.DataFrame:
        """A row for each zone and contract."""
        results = self._solved("contracts")
        numbers = pd.DataFrame(results, columns=["price", "futures_price", "volume_mw"])
        numbers["non_unique"] = [not result["unique"] for result in results]
        for end in ("price_low", "price_high"):  # NaN, like an empty cell, where there is no end.
            numbers[end] = [r[end] if np.isfinite(r[end]) else np.nan for r in results]
        numbers["interval_exact"] = [result["interval_exact"] for result in results]
        if zones := self.market.zones:
            numbers["zone"] = [zones[result["zone"]] for result in results]
        return pd.concat([self._contracts(), numbers], axis="columns")

    @cached_property
    def spot_prices(self) -> "pd.Series[float]":
        """By period, the price of the last traded contract that covers it.

        With zones it is their mean, weighted by demand.
        """
        return pd.Series(self._solved("spot_prices"), self.market.times, name="price", copy=True)

    @cached_property
    def zone_prices(self) -> pd.DataFrame:
        """The spot prices, with a column a zone."""
        return self._by_period(self.market.zones, self._solved("zone_prices"))

    @property
    def spot_markup(self) -> dict[str, float]:
        """By zone: mean spot less that of the risk-neutral market. Empty where it must be small."""
        zones = self.market.zones or ["power"]
        return dict(zip(zones, map(float, self._solved("spot_markup")), strict=False))

    @cached_property
    def dispatch(self) -> pd.DataFrame:
        """MW by period, with a column a plant."""
        return self._by_period(self.market.plants.index, self._solved("dispatch_mw"))

    @cached_property
    def online(self) -> pd.DataFrame:
        """MW of capacity online, with a column for each plant with a start-up or no-load cost."""
        return self._by_period(self.market.plants.index, self._solved("online_mw"))

    @cached_property
    def unserved(self) -> pd.DataFrame:
        """MW of demand not served, with a column a consumer if there is a value of lost load."""
        players = self._solved("players")
        return self._by_period([p["name"] for p in players], [p["unserved_mw"] for p in players])

    @cached_property
    def zone_unserved(self) -> pd.DataFrame:
        """The parts of `unserved`: a row for each period, consumer and zone."""
        subjects = [
            {"consumer": player["name"], "zone": zone, "unserved_mw": mw}
            for player in self._solved("players")
            for zone, mw in zip(self.market.zones, player["zone_unserved_mw"], strict=False)
            if len(mw) > 0
        ]
        return self._long_table(subjects, ["consumer", "zone", "unserved_mw"])

    @cached_property
    def storage(self) -> pd.DataFrame:
        """A row for each period and store. The level is that at the period's end."""
        figures = ["charge_mw", "discharge_mw", "level_mwh", "spill_mw"]
        stores = [
            {"name": name} | {figure: self._solved(figure)[s] for figure in figures}
            for s, name in enumerate(self.market.storage.index)
        ]
        return self._long_table(stores, ["name", *figures])

    @cached_property
    def flows(self) -> pd.DataFrame:
        """MW sent from `from`, less MW sent from `to`, by period, with a column a link."""
        return self._by_period(self.market.links.index, self._solved("flow_mw"))

    @cached_property
    def reverse_flows(self) -> pd.DataFrame:
        """MW sent from `to` alone."""
        return self._by_period(self.market.links.index, self._solved("reverse_mw"))

    @cached_property
    def reserve(self) -> pd.DataFrame:
        """A row for each period, and each zone that has a reserve."""
        reserves, columns = self._solved("reserve"), ["price", "headroom_mw", "shortage_mw"]
        if zones := self.market.zones:
            reserves = [reserve | {"zone": zones[reserve["zone"]]} for reserve in reserves]
            columns.append("zone")
        return self._long_table(reserves, columns)

    @cached_property
    def positions(self) -> pd.DataFrame:
        """A row for each player, commodity and contract. A purchase is positive."""
        facts, players = self.market._facts, self._solved("players")
        in_a_zone = len(players[0]["positions"][0])
        contracts = self._contracts()[["product", "delivery_start"]].head(in_a_zone)
        homes = [""] * len(facts["producers"]) + facts["consumer_zones"]
        parts = [
            contracts.assign(player=player["name"], commodity=name, quantity=quantity, role=role)
            for player, role, home in zip(players, self._roles(), homes, strict=True)
            for name, quantity in zip(facts["commodities"], player["positions"], strict=False)
            if home in ("", name)
        ]
        columns = ["player", "commodity", "product", "delivery_start", "quantity", "role"]
        return pd.concat(parts, ignore_index=True)[columns]

    @cached_property
    def players(self) -> pd.DataFrame:
        """A row a player."""
        players = self._solved("players")
        figures = ["expected_profit", "profit_std_dev", "trading_costs", "utility"]
        names = pd.DataFrame({"player": [p["name"] for p in players], "role": self._roles()})
        return pd.concat([names, pd.DataFrame(players, columns=figures)], axis="columns")

    @cached_property
    def sensitivities(self) -> pd.DataFrame:
        """A row for each key of `solve`'s `sensitivity`, zone and contract."""
        contracts = self.prices.filter(["product", "delivery_start", "zone"])
        columns = ["key", "product", "delivery_start", "price_derivative", "volume_derivative"]
        columns += ["zone"] if self.market.zones else []
        parts = [
            contracts.assign(
                key=s["key"], price_derivative=s["price"], volume_derivative=s["volume_mw"]
            )
            for s in self._data.get("sensitivities", [])
        ]
        return (
            pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)
        )

    @cached_property
    def convergence(self) -> pd.DataFrame:
        """A row an iteration, whatever the status."""
        rows = [{**row, **row["residuals"]} for row in self._data["convergence"]]
        columns = ["number", "objective", "primal", "dual", "gap", "step", "seconds"]
        return pd.DataFrame(rows, columns=columns).set_index("number")

    @property
    def summary(self) -> str:
        """What `powereq solve` prints."""
        text = _core.summary_text(self.market._scenario, self._data, self.market._settings)
        return printable("\n".join([text.rstrip(), *self.explanation]))

    @property
    def report(self) -> str:
        """The HTML page with its charts, which needs no network."""
        return _core.report_html(self.market._scenario, self._data, self.market._settings)

    def _repr_html_(self) -> str:
        return in_notebook(self.summary, self.report)

    def write(self, folder: str | PathLike[str]) -> None:
        """Writes what `powereq solve` does, report.html included: all of it, or none."""
        market = self.market
        if not _core.write_results(
            market._scenario, self._data, market._settings, Path(folder), market._inputs
        ):
            raise NoEquilibriumError(f"the results in {folder} were kept, as {self._failure()}")

    def _failure(self) -> str:
        return printable("\n".join([f"the status is {self.status}", *self.explanation]))

    def _solved(self, part: str) -> Any:
        if not self._data["players"]:
            raise NoEquilibriumError(self._failure())
        return self._data[part]

    def _contracts(self) -> pd.DataFrame:
        contracts = [result["contract"] for result in self._solved("contracts")]
        products = self.market._facts["products"]
        frame = pd.DataFrame({"product": [products[c["product"]] for c in contracts]})
        for time in ("delivery_start", "delivery_end", "traded"):
            frame[time] = pd.to_datetime([c[time] for c in contracts], unit="s", utc=True)
        return frame

    def _roles(self) -> list[str]:
        producers = len(self.market._facts["producers"])
        consumers = len(self._solved("players")) - producers
        return ["producer"] * producers + ["consumer"] * consumers

    def _by_period(self, names: Iterable[str], series: Iterable[Any]) -> pd.DataFrame:
        columns = {name: row for name, row in zip(names, series, strict=False) if len(row) > 0}
        return pd.DataFrame(columns, self.market.times, dtype=np.float64)

    def _long_table(self, subjects: list[dict[str, Any]], columns: list[str]) -> pd.DataFrame:
        self._solved("players")
        if not subjects:
            return pd.DataFrame(columns=["time", *columns])
        parts = [pd.DataFrame({"time": self.market.times} | subject) for subject in subjects]
        table = pd.concat(parts)[["time", *columns]]
        return table.sort_values("time", kind="stable", ignore_index=True)


def solve(
    market: Market, *, sensitivity: str | Iterable[str] = (), **options: Unpack[Options]
) -> Equilibrium:
    """Finds the prices at which every contract clears. Having none is a status, not an error.

    `sensitivity` names numeric keys by which to take derivatives, such as "fuel.*.price".
    """
    require_market(market)
    keys = [sensitivity] if isinstance(sensitivity, str) else list(sensitivity)
    data = _core.solve(market._scenario, core_options(options), keys, iteration_listener(options))
    warn_of(data["warnings"])
    return _equilibrium_of(market, data)


def read_results(market: Market, folder: str | PathLike[str]) -> Equilibrium:
    """Reads what `powereq solve` or `Equilibrium.write` wrote for this market, in any release.

    It has no `convergence`, as no file holds that. Raises InputError if the files do not fit.
    """
    require_market(market)
    data = _core.read_results(market._scenario, Path(folder))
    if (file := Path(folder, "sensitivities.csv")).exists():
        data["sensitivities"] = _read_sensitivities(file, len(data["contracts"]))
    return _equilibrium_of(market, data)


def _read_sensitivities(file: Path, contracts: int) -> list[dict[str, Any]]:
    try:
        return [
            {
                "key": key,
                "price": rows["price_derivative"].to_numpy(float).reshape(contracts),
                "volume_mw": rows["volume_derivative"].to_numpy(float).reshape(contracts),
            }
            for key, rows in read_frame(file.read_bytes(), ["key"]).groupby("key", sort=False)
        ]
    except (KeyError, ValueError) as error:
        raise InputError(f"{file}: needs both derivatives for each key and contract") from error


def _equilibrium_of(market: Market, data: dict[str, Any]) -> Equilibrium:
    fields = common_fields(data)
    if not data["players"]:
        fields["objective"] = np.nan
    return Equilibrium(
        **fields,
        explanation=data["explanation"],
        warnings=data["warnings"],
        market=market,
        _data=data,
    )
