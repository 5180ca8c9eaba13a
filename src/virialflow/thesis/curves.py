"""What Figures 8.1 to 8.9 show: `data/figures.yaml`."""

from typing import NamedTuple

import numpy as np

from virialflow.files.records import read_record
from virialflow.gas_data import Gas
from virialflow.thesis.printed import DATA, ThesisPoint, ThesisValues, printed_values

CURVE_POINTS = 30
KERR_WAVELENGTH_NM = 632.8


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
