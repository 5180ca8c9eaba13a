"""Figures 8.1 to 8.9: the measurements, her printed values, her method and the complete model."""

from math import nan
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from virialflow.gas_data import Gas
from virialflow.report.style import COLOURS, GREY, MARKERS, literal, paper_figure
from virialflow.thesis.calculation import parameter_sets
from virialflow.thesis.curves import ThesisFigure, ThesisPanel, curve
from virialflow.thesis.printed import ThesisValues, printed_values

AXIS_LABELS = {
    "dielectric": r"$B_\varepsilon$ / cm$^6$ mol$^{-2}$",
    "kerr": r"$B_\mathrm{K}$ / $10^{-30}$ C$^2$ m$^8$ J$^{-2}$ mol$^{-2}$",
}
_NAMES = {"dielectric": "dielectric", "kerr": "Kerr-effect"}
_PRINTED: dict[str, Any] = {"marker": "x", "markersize": 5.5, "linestyle": "none", "zorder": 4}
_HER_METHOD: dict[str, Any] = {"linestyle": "--", "linewidth": 1.1}
_CONVERGED: dict[str, Any] = {"linestyle": "-"}
_MEASURED: dict[str, Any] = {"color": GREY, "mfc": "white", "mew": 0.8, "elinewidth": 0.7, "zorder": 1}


def draw(
    stem: Path, figure: ThesisFigure, gas: Gas, as_computed: ThesisValues, converged: ThesisValues
) -> None:
    """Save one figure with all its panels. A colour stands for a parameter set."""
    count = len(figure.panels)
    with paper_figure(stem, (4.3 * count + 0.7 * (count == 1), 5.0)) as canvas:
        for letter, axes, panel in zip(
            "ab", canvas.subplots(1, count, squeeze=False)[0], figure.panels, strict=False
        ):
            _draw_panel(axes, panel, gas, as_computed, converged)
            axes.set_title(f"({letter}) " * (count > 1) + literal(gas.molecule.name), loc="left")


def caption(figure: ThesisFigure, gas: Gas) -> str:
    """Return what a figure shows, its parameter sets, and the curves of the original that it lacks."""
    letters = ["(a) ", "(b) "] if len(figure.panels) > 1 else [""]
    panels = list(zip(letters, figure.panels, strict=True))
    shown = " and ".join(letter + _NAMES[panel.effect] for letter, panel in panels)
    numbers = {n for _, panel in panels for n in panel.parameter_sets}
    numbers |= {panel.short_sum.parameter_set for _, panel in panels if panel.short_sum}
    sentences = [f"Figure {figure.number}. The second {shown} virial coefficient of {gas.molecule.name}."]
    for number in sorted(numbers):
        p = parameter_sets(gas)[number]
        shape = f"D₁ = {p.d1:g}, D₂ = {p.d2:g}" if p.d2 else f"D = {p.d1:g}"
        sentences.append(f"Set {number}: R₀ = {p.r0_nm:g} nm, ε/k = {p.epsilon_K:g} K, {shape}.")
    sentences += [
        f"The original {letter}also has the calculated curve of {panel.lacking}, which is not recomputed: "
        "it comes from another model, whose parameters the thesis does not give."
        for letter, panel in panels
        if panel.lacking
    ]
    return " ".join(sentences)


def _draw_panel(
    axes: Axes, panel: ThesisPanel, gas: Gas, as_computed: ThesisValues, converged: ThesisValues
) -> None:
    key: list[Any] = [
        Line2D([], [], color="black", label=label, **style)
        for label, style in (("printed", _PRINTED), ("her method", _HER_METHOD), ("converged", _CONVERGED))
    ]
    totals = [row for row in printed_values() if (row.gas, row.term) == (gas.key, "total")]
    for number in panel.parameter_sets:
        colour = COLOURS[number - 1]
        own = [row for row in totals if (row.effect, row.parameter_set) == (panel.effect, number)]
        printed = sorted({(row.point.temperature_K, float(row.printed)) for row in own})
        axes.plot(*zip(*printed, strict=True), color=colour, **_PRINTED)
        axes.plot(*curve(gas, panel.effect, number, as_computed), color=colour, **_HER_METHOD)
        axes.plot(*curve(gas, panel.effect, number, converged), color=colour, **_CONVERGED)
        key.append(Line2D([], [], color=colour, linewidth=5, label=f"set {number}"))
    if short := panel.short_sum:
        key += axes.plot(
            *curve(gas, panel.effect, short.parameter_set, as_computed, short.terms),
            ":",
            color=COLOURS[short.parameter_set - 1],
            label=f"set {short.parameter_set}, {short.name}",
        )
    measured = [row for row in gas.measurements if row.effect == panel.effect]
    for source, marker in zip(dict.fromkeys(row.source for row in measured), MARKERS, strict=False):
        rows = [row for row in measured if row.source == source]
        x, y, error = zip(*((m.temperature_K or 0, m.value, m.uncertainty or nan) for m in rows), strict=True)
        key.append(axes.errorbar(x, y, error, fmt=marker, label=literal(source), **_MEASURED))
    axes.set(xlabel="$T$ / K", ylabel=AXIS_LABELS[panel.effect])
    axes.legend(handles=key, loc="upper center", bbox_to_anchor=(0.45, -0.14), ncols=2)
