"""What one job of the workflow hands to the next: the curves of an effect, and the summary of a gas."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.files.records import load, save
from virialflow.files.writing import write_csv
from virialflow.fitting.rows import Row
from virialflow.fitting.verdicts import GasSummary
from virialflow.molecule.properties import Molecule, Symmetry

CurvePlace = tuple[float | None, float | None]  # a temperature in K, and a wavelength in nm
COLUMNS = (
    *("gas", "set", "effect", "points", "sse", "chi2_per_point", "score", "verdict", "scatter_per_point"),
    *("role", "best"),
)
KINDS = ("Atoms", "Spherical molecules", "Non-polar molecules", "Polar molecules")


def place_of(row: Row) -> CurvePlace:
    """Return where the model is computed for a measurement."""
    return row.measurement.temperature_K, row.wavelength_nm


class CurvePoint(NamedTuple):
    """A coefficient with the ends of its 68 % band, which are NaN if no error is known."""

    temperature_K: float
    wavelength_nm: float | None
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Breakdown:
    """A coefficient at the reference temperature and wavelength, term by term."""

    terms: dict[str, float]
    total: float
    uncertainty: float | None
    integration_error: float
    last_order: float


@dataclass(frozen=True)
class SetCurve:
    """All that was computed with one parameter set. A point at which it overflows is absent."""

    tolerance: float
    points: tuple[CurvePoint, ...] = ()
    breakdown: Breakdown | None = None

    def at(self, places: Iterable[CurvePlace]) -> Array:
        """Return the value, the low end and the high end `[3, place]`, NaN where there is none."""
        known: dict[CurvePlace, Sequence[float]] = {point[:2]: point[2:] for point in self.points}
        return np.reshape([known.get(place, [math.nan] * 3) for place in places], (-1, 3)).T

    def at_rows(self, rows: Iterable[Row]) -> Array:
        """Return the value at each row's own temperature and wavelength."""
        return np.asarray(self.at(map(place_of, rows))[0])


@dataclass(frozen=True)
class EffectCurves:
    """An effect with each parameter set, or the reason why it is `missing`."""

    effect: str
    missing: str = ""
    temperatures_K: tuple[float, ...] = ()  # the grid
    wavelength_nm: float | None = None  # of the grid
    reference_K: float | None = None  # of the term table, and of the curve against wavelength
    sets: dict[str, SetCurve] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    shared_warnings: tuple[str, ...] = ()  # of all the effects that were computed with this one


def write_curves(folder: Path, curves: EffectCurves) -> None:
    """Save an effect as `<effect>.json`."""
    save(folder / f"{curves.effect}.json", curves)


def read_curves(folder: Path, effect: str) -> EffectCurves:
    """Read what `write_curves` saved."""
    return load(folder / f"{effect}.json", EffectCurves, "result of an effect")


def kind_of(molecule: Molecule) -> str:
    """Return which of `KINDS` a molecule is."""
    if molecule.symmetry is Symmetry.SPHERICAL:
        return KINDS[0 if re.fullmatch(r"[A-Z][a-z]?", molecule.formula.lstrip("0123456789")) else 1]
    return KINDS[3 if molecule.is_polar else 2]


def write_summary_table(path: Path, summaries: Iterable[GasSummary]) -> None:
    """Write a row for each gas, set and effect with data. The score is the set's, on all its effects."""
    rows = [
        {"gas": summary.gas, "set": name, "score": summary.score(name)}
        | {"role": summary.role(name, one.effect), "best": name == summary.best}
        | {column: value for column, value in vars(one).items() if column in COLUMNS}
        for summary in summaries
        for name, agreements in summary.agreements.items()
        for one in agreements
    ]
    write_csv(path, rows, COLUMNS)


def write_summary(folder: Path, summary: GasSummary) -> None:
    """Write a gas's `summary.csv` and `summary.json`."""
    write_summary_table(folder / "summary.csv", [summary])
    save(folder / "summary.json", summary)


def read_summary(folder: Path) -> GasSummary:
    """Read what `write_summary` saved."""
    return load(folder / "summary.json", GasSummary, "summary of a gas")
