"""What the thesis prints, model-transcribed from a scan: gases, measurements, 902 values and nine figures.

The gases and the measurements are the thesis's own, whatever has since been corrected in the bundled ones.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from virialflow.errors import InputError, unknown
from virialflow.files.gases import load_gas
from virialflow.files.records import bundled_records, read_record
from virialflow.gas_data import Gas, Measurement
from virialflow.thesis import GASES

DATA = Path(__file__).parent / "data"
RELATIVE_TOLERANCE = 0.02
PRESSURE_TOLERANCE = 2.0  # cm³/mol

CURVE_POINTS = 30
KERR_WAVELENGTH_NM = 632.8


class ThesisPoint(NamedTuple):
    """One coefficient of one gas. The parameter sets are numbered as in the thesis."""

    gas: str
    parameter_set: int
    effect: str
    temperature_K: float
    wavelength_nm: float | None


ThesisValues = dict[ThesisPoint, dict[str, float]]  # by the thesis's label of a term or a sum


@dataclass(frozen=True, kw_only=True)
class PrintedValue:
    """One printed value. Its numbers keep the digits with which they are printed."""

    table: str
    gas: str
    parameter_set: int
    effect: str
    term: str
    temperature_K: Decimal
    wavelength_nm: Decimal | None = None
    printed: Decimal
    note: str = ""

    @property
    def point(self) -> ThesisPoint:
        """The coefficient of which this is the total or a part."""
        wavelength_nm = None if self.wavelength_nm is None else float(self.wavelength_nm)
        return ThesisPoint(
            self.gas, self.parameter_set, self.effect, float(self.temperature_K), wavelength_nm
        )

    @property
    def tolerance(self) -> float:
        """The largest of 2 %, half a unit of the last digit and, for B(T), 2 cm³/mol."""
        return max(
            RELATIVE_TOLERANCE * abs(float(self.printed)),
            0.5 * 10.0 ** int(self.printed.as_tuple().exponent),
            PRESSURE_TOLERANCE if self.effect == "pressure" else 0.0,
        )

    def agrees_with(self, value: float) -> bool:
        """Return whether a value lies within the tolerance."""
        return abs(value - float(self.printed)) <= self.tolerance


@cache
def printed_values() -> tuple[PrintedValue, ...]:
    """Return all the printed values, in the order of the thesis."""
    return bundled_records(DATA / "printed_values.csv", PrintedValue)


def thesis_gas(name: str) -> Gas:
    """Return a gas with the properties, the parameter sets and the measurements that the thesis gives it."""
    if name not in GASES:
        raise InputError(unknown("gas of the thesis", name, GASES))
    gas = load_gas(DATA / "molecules" / f"{name}.yaml", measurements=False)
    return replace(gas, measurements=bundled_records(DATA / "measured_values.csv", Measurement, gas=name))


def measured_at(gas: Gas, point: ThesisPoint) -> list[Measurement]:
    """Return the measurements at a point, allowing for the rounding of its temperature and wavelength."""
    return [
        row
        for row in gas.measurements
        if row.effect == point.effect
        and abs((row.temperature_K or 0) - point.temperature_K) <= 0.25
        and abs((row.wavelength_nm or 0) - (point.wavelength_nm or 0)) <= 1
    ]


class ShortSum(NamedTuple):
    """A curve of only some terms, on her grid."""

    parameter_set: int
    terms: tuple[str, ...]
    name: str = "Couling and Graham's terms"


class ThesisPanel(NamedTuple):
    """One effect against temperature. `lacking` names the curve in the original that is not recomputed."""

    effect: str
    parameter_sets: tuple[int, ...]
    short_sum: ShortSum | None = None
    lacking: str = ""


class ThesisFigure(NamedTuple):
    """One figure of the thesis."""

    number: str
    gas: str
    panels: tuple[ThesisPanel, ...]


def figures_of(gas: Gas) -> list[ThesisFigure]:
    """Return the figures that show a gas."""
    return [one for one in read_record(DATA / "figures.yaml", list[ThesisFigure]) if one.gas == gas.key]


def curve_points(gas: Gas, effect: str, parameter_set: int) -> list[ThesisPoint]:
    """Return the points of a curve, which spans the measured and the printed temperatures."""
    known = [row.temperature_K for row in gas.measurements if row.effect == effect and row.temperature_K]
    known += [r.point.temperature_K for r in printed_values() if (r.gas, r.effect) == (gas.key, effect)]
    wavelength_nm = KERR_WAVELENGTH_NM if effect == "kerr" else None
    temperatures = np.linspace(min(known), max(known), CURVE_POINTS).round(2).tolist()
    return [ThesisPoint(gas.key, parameter_set, effect, t, wavelength_nm) for t in temperatures]


def drawn_points(gas: Gas, short_sums: bool) -> list[ThesisPoint]:
    """Return the points of all the curves of a gas, with or without those of the short sums."""
    points = []
    for panel in (panel for figure in figures_of(gas) for panel in figure.panels):
        extra = [panel.short_sum.parameter_set] if panel.short_sum and short_sums else []
        for parameter_set in (*panel.parameter_sets, *extra):
            points += curve_points(gas, panel.effect, parameter_set)
    return points


def curve(
    gas: Gas, effect: str, parameter_set: int, values: ThesisValues, terms: tuple[str, ...] = ("total",)
) -> tuple[list[float], list[float]]:
    """Return the temperatures of a curve, and the sum of some terms at each."""
    points = curve_points(gas, effect, parameter_set)
    return [p.temperature_K for p in points], [sum(values[p][term] for term in terms) for p in points]
