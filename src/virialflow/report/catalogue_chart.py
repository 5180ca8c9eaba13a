"""The geometry of one small chart of the catalogue, which its template draws as SVG.

The page holds 250 of them. As Matplotlib's figures they would take a minute and several megabytes, and could
not follow the width of the screen.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from virialflow.arrays import Array
from virialflow.files.catalogue import CatalogueRow
from virialflow.gas_data import ESTIMATED, Measurement
from virialflow.wording import number

WIDTH, HEIGHT = 240, 170
LEFT, RIGHT, TOP, BOTTOM = 50, 228, 6, 148  # of the frame
_SAMPLES = 36
_MARGIN = 0.06  # of the range of the values, above and below


@dataclass(frozen=True)
class Mark:
    """A measurement or an estimate, with the ends of its error bar."""

    x: float
    y: float
    top: float
    bottom: float
    is_estimate: bool


@dataclass(frozen=True)
class Chart:
    """A curve with its band and the data, in the coordinates of the picture."""

    curve: str  # as the points of a polyline
    band: str
    marks: list[Mark]
    x_ticks: dict[float, str]
    y_ticks: dict[float, str]
    zero: float | None  # the height of the value 0, if it is in view


def chart_of(rows: Sequence[CatalogueRow], data: Sequence[Measurement]) -> Chart:
    """Return the chart of one effect of one gas, whose rows are in rising order of temperature."""
    temperatures = np.array([row.temperature_K for row in rows])
    known = np.array([(row.value, row.uncertainty or 0.0) for row in rows])
    x_range = temperatures[0], temperatures[-1]
    dense = np.geomspace(*x_range, _SAMPLES)
    if len(rows) > 1:  # the coefficients are nearly polynomials in 1/T
        values, errors = PchipInterpolator(-1 / temperatures, known)(-1 / dense).T
    else:
        values, errors = np.repeat(known, _SAMPLES, axis=0).T
    shown = [one for one in data if one.temperature_K and x_range[0] <= one.temperature_K <= x_range[1]]
    heights = np.concatenate([values - errors, values + errors, [one.value for one in shown]])
    margin = _MARGIN * (np.ptp(heights) or 1.0)
    y_range = heights.min() - margin, heights.max() + margin

    def x(temperature_K: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(temperature_K, dtype=float), x_range, (LEFT, RIGHT))).round(1)

    def y(value: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(value, dtype=float), y_range, (BOTTOM, TOP))).round(1)

    def points(across: ArrayLike, up: ArrayLike) -> str:
        return " ".join(f"{a:g},{b:g}" for a, b in zip(x(across), y(up), strict=True))

    marks = []
    for one in shown:
        error = one.uncertainty or 0.0
        centre, top, bottom = y([one.value, one.value + error, one.value - error]).tolist()
        marks.append(Mark(float(x(one.temperature_K or 0)), centre, top, bottom, one.status == ESTIMATED))
    return Chart(
        curve=points(dense, values),
        band=points([*dense, *dense[::-1]], [*(values + errors), *(values - errors)[::-1]]),
        marks=marks,
        x_ticks={float(x(tick)): number(tick, 4) for tick in _ticks(*x_range)},
        y_ticks={float(y(tick)): number(tick, 4) for tick in _ticks(*y_range)},
        zero=float(y(0.0)) if y_range[0] < 0 < y_range[1] else None,
    )


def _ticks(low: float, high: float) -> list[float]:
    ticks = MaxNLocator(nbins=5, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high)
    return [float(tick) for tick in ticks if low <= tick <= high]
