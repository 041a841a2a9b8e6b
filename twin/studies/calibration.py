"""Calibration both ways, as results to show and as tables to paste into a scenario."""

from dataclasses import dataclass
from typing import Any

import tomli_w

from sawtwin.scenarios.stored.scenario import Scenario
from sawtwin.twin.results import Result, Table
from sawtwin.twin.studies.coefficients import CoefficientFit
from sawtwin.twin.studies.saw_fit import SawFit

_SYMBOLS = {"non_checkerboard": "δ", "rip": "ρ", "sheet_crosscut": "η", "strip_crosscut": "σ", "recut": "τ"}


@dataclass(frozen=True, repr=False)
class CostCalibration(Result):
    scenario: Scenario
    fit: CoefficientFit

    heading = "Cost coefficients fitted to the twin"

    @property
    def verdict(self) -> str:
        fixed, per_cut = (
            f"{f.error_seconds:.1f} s ({f.error_percent:.1f} %)" for f in (self.fit.fixed, self.fit.per_cut)
        )
        return f"Over {self.fit.patterns} simulated patterns, fixed is off by {fixed} a sheet and per-cut by {per_cut}."

    @property
    def notes(self) -> list[str]:
        estimated = f"costs.saw_hour is not set, so an hour of the saw is estimated at {self.fit.saw_hour:g}."
        return [estimated] * (self.scenario.costs.saw_hour is None)

    def table(self) -> Table:
        seconds = self.fit.fixed.seconds | self.fit.per_cut.seconds
        rows = [(key, _SYMBOLS[key], f"{seconds[key]:.2f}", f"{cost:g}") for key, cost in self.fit.coefficients.items()]
        return Table(("Key", "Symbol", "Seconds", "Cost"), rows, labels=2)

    def to_toml(self) -> str:
        given = self.scenario.costs.model_dump(exclude_none=True)
        return tomli_w.dumps({"costs": given | {"saw_hour": self.fit.saw_hour} | self.fit.coefficients})

    def to_json(self) -> dict[str, Any]:
        fits = {"fixed": self.fit.fixed._asdict(), "per-cut": self.fit.per_cut._asdict()}
        costs = {"saw_hour": self.fit.saw_hour} | self.fit.coefficients
        return {"format": 1, "verdict": self.verdict, "costs": costs, "fits": fits, "patterns": self.fit.patterns}


@dataclass(frozen=True, repr=False)
class SawCalibration(Result):
    scenario: Scenario
    fit: SawFit

    heading = "The twin fitted to a saw's log"

    @property
    def undetermined(self) -> dict[str, str]:
        return {key: parameter.reason for key, parameter in self.fit.parameters.items() if parameter.value is None}

    @property
    def saw(self) -> dict[str, Any]:
        """The whole [saw] table. What the log cannot determine keeps the scenario's value."""
        fitted = {key: round(value, 2) for key, (value, _, _) in self.fit.parameters.items() if value is not None}
        return self.scenario.saw.model_dump(mode="json") | fitted

    @property
    def verdict(self) -> str:
        unknown = f" It cannot determine {', '.join(self.undetermined)}." if self.undetermined else ""
        return f"The fit is off by {self.fit.error_percent:.1f} % a run, over the log's {self.fit.runs} runs.{unknown}"

    @property
    def notes(self) -> list[str]:
        left_out = f"{self.fit.outliers} runs are far off the others, as after a breakdown, and are left out."
        return [left_out] * bool(self.fit.outliers)

    def table(self) -> Table:
        rows = [
            (key, f"{getattr(self.scenario.saw, key):g}", reason or f"{value:.2f} ± {margin:.2f}")
            for key, (value, margin, reason) in self.fit.parameters.items()
        ]
        return Table(("Key", "In the scenario", "Fitted, ± 95 %"), rows, labels=3)

    def to_toml(self) -> str:
        kept = "".join(f"# {key} is not fitted: {reason}.\n" for key, reason in self.undetermined.items())
        return kept + tomli_w.dumps({"saw": self.saw})

    def to_json(self) -> dict[str, Any]:
        return {
            "format": 1,
            "verdict": self.verdict,
            "saw": self.saw,
            "undetermined": self.undetermined,
            "margins": {key: margin for key, (_, margin, _) in self.fit.parameters.items() if margin is not None},
            "runs": self.fit.runs,
            "outliers": self.fit.outliers,
            "error_percent": self.fit.error_percent,
        }
