"""Computed or fitted coefficients against the temperature: a panel for each effect, with the measurements."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from virialflow.errors import InputError
from virialflow.files.writing import atomically
from virialflow.fitting.results import FittedSet, draw_curves
from virialflow.gas.results import Result
from virialflow.gas_data import USABLE_STATUSES, Measurement, origin_of
from virialflow.report.style import COLOURS, LINES, PNG_DPI
from virialflow.wording import formula_text, literal

FORMATS = (".png", ".pdf", ".svg")
MARGIN = 1.02  # the factor in temperature by which a measurement may lie beyond a curve, and be shown


def check_format(path: Path) -> None:
    """Refuse a figure's file whose name gives no known format."""
    if path.suffix.casefold() not in FORMATS:
        raise InputError(f"{path}: a figure's name must end in {', '.join(FORMATS)}")


def save_results(path: Path, results: Mapping[str, Result], data: Sequence[Measurement]) -> None:
    """Write the figure of one calculation."""
    curves = {name: one for name, one in results.items() if np.isfinite(one.temperatures_K).all()}
    if not curves:
        raise InputError(f"{path}: is not written, since none of the results depends on the temperature")
    figure = Figure(figsize=panels_size(len(curves)), layout="constrained")
    draw_panels(figure, {"": curves}, data)
    save_figure(figure, path)


def save_fit(path: Path, sets: Sequence[FittedSet], title: str) -> None:
    """Write a panel for each fitted effect, with the measurements and every set that saw them."""
    effects = list(dict.fromkeys(effect for fitted in sets for effect in fitted.fitted_to))
    rows, columns = _shape(len(effects))
    figure = Figure(figsize=(1.6 + 3.4 * columns, 0.8 + 3.0 * rows), layout="constrained")
    for number, effect in enumerate(effects, start=1):
        draw_curves(figure.add_subplot(rows, columns, number), {one.name: one.curves for one in sets}, effect)
    figure.suptitle(literal(formula_text(title)))
    save_figure(figure, path)


def save_figure(figure: Figure, path: Path) -> None:
    """Write a figure in the format that the name of its file gives."""
    with atomically(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:].casefold(), dpi=PNG_DPI)


def panels_size(count: int) -> tuple[float, float]:
    """Return the size in inches of a figure with some panels."""
    rows, columns = _shape(count)
    return (5.5, 4.0) if count == 1 else (3.2 * columns, 2.7 * rows + 0.3)


def draw_panels(
    figure: Figure, curves: Mapping[str, Mapping[str, Result]], data: Sequence[Measurement]
) -> None:
    """Draw several calculations, each under its label. One without a label is named by its sets."""
    first, named = next(iter(curves.values())), {""}
    panels = list(figure.subplots(*_shape(len(first)), squeeze=False).flat)
    for axes, effect in zip(panels, first, strict=False):
        for index, (label, results) in enumerate(curves.items()):
            style = {"color": COLOURS[index % len(COLOURS)], "linestyle": LINES[index % len(LINES)]}
            results[effect].plot(axes, label=literal(label or results[effect].set), **style)
        _draw_measurements(axes, first[effect], data)
        if first[effect].set not in named:
            named.add(first[effect].set)
            axes.legend(frameon=False, fontsize=8)
    for axes in panels[len(first) :]:
        axes.set_axis_off()
    figure.suptitle(literal(formula_text(next(iter(first.values())).gas)))


def _shape(count: int) -> tuple[int, int]:
    columns = 2 if count == 4 else min(count, 3)
    return -(-count // columns), columns


def _draw_measurements(axes: Axes, result: Result, data: Sequence[Measurement]) -> None:
    low, high = result.temperatures_K.min() / MARGIN, result.temperatures_K.max() * MARGIN
    shown = [
        one
        for one in data
        if one.effect == result.effect
        and one.status in USABLE_STATUSES
        and low <= (one.temperature_K or 0) <= high
        if not result.wavelength_nm or abs((one.wavelength_nm or 0) - result.wavelength_nm) <= 1
    ]
    if shown:
        x, y, bars = zip(
            *((one.temperature_K, one.value, one.uncertainty or 0) for one in shown), strict=True
        )
        axes.errorbar(x, y, bars, fmt="o", color="black", markersize=3, linewidth=0.7, label=origin_of(shown))
