"""The figure of one effect: every set's curve, the measurements by source, and the residuals."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, MaxNLocator

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.errors import listed
from virialflow.files.saved import CurvePlace, EffectCurves, place_of
from virialflow.fitting.rows import Row
from virialflow.fitting.set_table import BASIC_SETS, PRESSURE
from virialflow.gas_data import origin_of
from virialflow.report.findings import Findings, axis_symbol, clipped
from virialflow.report.style import GREY, LINES, MARKERS, axes_at, paper_figure
from virialflow.wording import literal, number, per_unit

REACH = 0.5  # of the data's span: how far beyond them the axis follows a curve or a left-out row
WILD = 5.0  # times the largest measurement: how far it follows the leading set
LONG_BAR = 4.0  # times the median: how much of an error bar it makes room for
LOGARITHMIC_SPAN = 8  # the ratio of its ends above which the horizontal axis is logarithmic
LEAST_WAVELENGTHS = 3  # for a panel against wavelength
_DIGIT, _KEY_MARGIN, _KEY_LETTER, _KEY_LINE = 0.078, 0.45, 0.058, 0.142  # inches
INK, FAINT = "#222222", "#999999"


@dataclass(frozen=True, eq=False)
class _Panel:
    """A cut through temperature and wavelength, with the measurements carried onto it."""

    title: str
    label: str
    x: Array
    places: list[CurvePlace]
    row_x: Array
    row_y: Array


def draw_effect(stem: Path, findings: Findings, effect: str) -> str:
    """Save the figure of an effect, and return its caption."""
    curves, rows = findings.curves[effect], [row for row in findings.rows(effect) if row.computable]
    panels = _panels(findings, curves, rows)
    limits = _limits(findings, curves, rows, panels)
    sources, judged = source_names(rows), any(row.used for row in rows)
    key = set_key(findings, curves, [place for panel in panels for place in panel.places], limits)
    key += row_key(rows, sources, panels[0].row_y, limits)
    widths = [4.2] if len(panels) == 1 else [3.1, 2.3]
    lines = [line for handle in key for line in str(handle.get_label()).splitlines()]
    ticks = _ticks(limits)
    gutter = 0.1 + _DIGIT * max(4, *map(len, ticks.values()))
    width = gutter + 0.24 + sum(widths) + _KEY_MARGIN + _KEY_LETTER * max(map(len, lines))
    height = max(4.1 if judged else 3.2, _KEY_LINE * len(lines) + 0.6)
    with paper_figure(stem, (width, height), fixed=True) as figure:
        left, bottom = gutter + 0.24, 1.5 if judged else 0.45
        for panel, panel_width in zip(panels, widths, strict=True):
            box = left, bottom, panel_width - 0.16, height - bottom - 0.3
            axes = lowest = axes_at(figure, *box)
            _draw_curves(axes, findings, curves, panel)
            _draw_measurements(axes, rows, sources, panel)
            ends = np.concatenate([panel.x, panel.row_x])
            margin = 0.13 / panel_width * (np.ptp(ends) or ends[0])
            axes.set(xlim=(ends.min() - margin, ends.max() + margin), ylim=limits)
            axes.set_yticks(list(ticks), ticks.values())
            axes.set_title(panel.title, loc="left", y=1.0)
            if judged:
                lowest = axes_at(figure, left, 0.45, box[2], 0.98)
                lowest.sharex(axes)
                _draw_residuals(lowest, findings, curves, rows, sources, panel)
                axes.tick_params(labelbottom=False)
            lowest.xaxis.set_major_locator(MaxNLocator(int(1.7 * panel_width) + 1, steps=[1, 2, 5, 10]))
            if ends.max() > LOGARITHMIC_SPAN * ends.min():
                _make_logarithmic(lowest, ends.min() / 1.1, ends.max() * 1.1)
            lowest.set_xlabel(panel.label)
            for one, label in {
                lowest: "residual / $u$",
                axes: per_unit(axis_symbol(effect), EFFECTS[effect].unit),
            }.items():
                one.tick_params(labelleft=panel is panels[0])
                if panel is panels[0]:
                    one.set_ylabel(label)
                one.yaxis.set_label_coords(-gutter / box[2], 0.5)
            left += panel_width
        figure.legend(
            handles=key,
            loc="upper left",
            bbox_to_anchor=(left / width, 1 - 0.27 / height),
            borderaxespad=0,
            borderpad=0.1,
            labelspacing=0.35,
        )
    return _caption(findings, curves, rows, panels)


def _make_logarithmic(axes: Axes, low: float, high: float) -> None:
    axes.set(xlim=(low, high), xscale="log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1e3 * low else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()


def _by_rank(findings: Findings, curves: EffectCurves) -> list[str]:
    """Return the sets that have values. The first leads the figure."""
    return [name for name in findings.sets if curves.sets[name].points]


def _with_residuals(findings: Findings) -> list[str]:
    """Return the best set, the gas's own fitted ones and Hohls's model; more would hide each other."""
    own = [name for name in findings.fitted if name in findings.gas.parameter_sets]
    basic = [name for name in reversed(BASIC_SETS) if name in findings.sets]
    names = list(dict.fromkeys([findings.summary.best, *own, *basic]))
    return names[: max(2, len(names) - 1)] if PRESSURE in names else names


def _ticks(limits: tuple[float, float]) -> dict[float, str]:
    """Return round values between two limits with their labels, whose length sets the left margin."""
    values = np.asarray(MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(*limits))
    decimals = max(0, -int(np.floor(np.log10(values[1] - values[0]) + 1e-6)))
    form = f".{decimals}f" if decimals < 7 and np.abs(values).max() < 1e7 else ".4g"
    inside = values[(values >= limits[0]) & (values <= limits[1])].round(decimals) + 0.0
    return {value: format(value, form).replace("-", "−") for value in inside.tolist()}


def _panels(findings: Findings, curves: EffectCurves, rows: Sequence[Row]) -> list[_Panel]:
    """Move each measurement by the leading set's own change, which leaves its residual as it is."""
    lead = curves.sets[_by_rank(findings, curves)[0]]
    misses = np.array([row.measurement.value for row in rows]) - lead.at_rows(rows)

    def panel(
        title: str, label: str, along: int, places: list[CurvePlace], moved: list[CurvePlace]
    ) -> _Panel:
        stays = [place_of(row) == place for row, place in zip(rows, moved, strict=True)]
        y = np.where(stays, [row.measurement.value for row in rows], lead.at(moved)[0] + misses)
        x, row_x = (np.array([place[along] for place in some], dtype=float) for some in (places, moved))
        return _Panel(title, label, x, places, row_x, y)

    name = clipped(findings.gas.molecule.name, 28)
    nm, reference_K = curves.wavelength_nm, curves.reference_K
    grid: list[CurvePlace] = [(temperature, nm) for temperature in curves.temperatures_K]
    title = f"{name}, {nm:g} nm" if nm else name
    panels = [panel(title, "$T$ / K", 0, grid, [(row.measurement.temperature_K, nm) for row in rows])]
    wavelengths = sorted({row.wavelength_nm for row in rows if row.wavelength_nm})
    if len(wavelengths) >= LEAST_WAVELENGTHS:
        across: list[CurvePlace] = [(reference_K, wavelength) for wavelength in wavelengths]
        moved: list[CurvePlace] = [(reference_K, row.wavelength_nm) for row in rows]
        panels.append(panel(f"{reference_K:g} K", r"$\lambda$ / nm", 1, across, moved))
    return panels


def _error_bars(rows: Sequence[Row]) -> Array:
    return np.array([row.uncertainty or 0.0 for row in rows])


def _limits(
    findings: Findings, curves: EffectCurves, rows: Sequence[Row], panels: Sequence[_Panel]
) -> tuple[float, float]:
    """Frame the used rows and the leading set. Other curves and rows count only if they come near."""
    used, bars = np.array([row.used for row in rows], dtype=bool), _error_bars(rows)
    if used.any():
        bars = np.minimum(bars, LONG_BAR * np.median(bars[used]))
    places = [place for panel in panels for place in panel.places]
    lead, *others = (curves.sets[name].at(places) for name in _by_rank(findings, curves))
    ends = np.concatenate([[panel.row_y - bars, panel.row_y + bars] for panel in panels])
    core = _finite(ends[:, used])
    near = np.abs(lead[0]) <= WILD * np.abs(core).max() if core.size else np.isfinite(lead[0])
    core = np.concatenate([core, lead[0, near]])
    rest = _finite(np.concatenate([ends.ravel(), lead.ravel()]))
    if not core.size:
        core = np.concatenate([rest, *(_finite(other[0]) for other in others), np.zeros(1)])
    reach = REACH * max(np.ptp(core), 0.5 * np.abs(core).max())
    low, high = core.min() - reach, core.max() + reach
    mostly_near = [other for other in others if np.mean((other[0] >= low) & (other[0] <= high)) > 0.5]
    rest = np.concatenate([rest, *(other.ravel() for other in mostly_near)])
    shown = np.concatenate([core, rest[(rest >= low) & (rest <= high)]])
    margin = 0.06 * (np.ptp(shown) or abs(shown[0]) or 1.0)
    return float(shown.min() - margin), float(shown.max() + margin)


def _finite(values: Array) -> Array:
    return np.asarray(values[np.isfinite(values)])


def _draw_curves(axes: Axes, findings: Findings, curves: EffectCurves, panel: _Panel) -> None:
    for name in findings.sets:
        value, low, high = curves.sets[name].at(panel.places)
        axes.plot(panel.x, value, marker="_" if panel.x.size == 1 else "", **line_style(findings, name))
        if name in findings.prominent and np.isfinite(low).any():
            opacity = 0.22 if name == findings.summary.best else 0.1
            axes.fill_between(panel.x, low, high, color=findings.colour(name), alpha=opacity, lw=0)


def _draw_measurements(axes: Axes, rows: Sequence[Row], sources: Sequence[str], panel: _Panel) -> None:
    if rows:
        bars, colours = _error_bars(rows), [INK if row.used else FAINT for row in rows]
        axes.vlines(panel.row_x, panel.row_y - bars, panel.row_y + bars, colours, linewidth=0.6, zorder=3)
        mark_rows(axes, panel.row_x, panel.row_y, rows, sources)


def _draw_residuals(
    axes: Axes,
    findings: Findings,
    curves: EffectCurves,
    rows: Sequence[Row],
    sources: Sequence[str],
    panel: _Panel,
) -> None:
    """Plot (measured − computed)/u on a scale that is linear near zero and logarithmic beyond."""
    values = np.array([row.measurement.value for row in rows])
    bars = np.array([row.uncertainty if row.used else np.nan for row in rows], dtype=float)
    largest = 3.0
    for name in reversed(names := _with_residuals(findings)):
        residuals = (values - curves.sets[name].at_rows(rows)) / bars
        largest = max(largest, np.abs(_finite(residuals)).max(initial=0))
        colour, size = findings.colour(name), 3.0 if name == names[0] else 4.6
        mark_rows(axes, panel.row_x, np.arcsinh(residuals / 2), rows, sources, color=colour, markersize=size)
    reach = 1.17 * np.arcsinh(largest / 2)
    upper = [0.0]
    for tick in (2, 10, 30, *10.0 ** np.arange(2, np.log10(largest) + 1)):
        if np.arcsinh(upper[-1] / 2) + 0.27 * reach < np.arcsinh(tick / 2) < 0.92 * reach:
            upper.append(tick)
    ticks = np.array([*(-tick for tick in upper[:0:-1]), *upper])
    axes.set_yticks(np.arcsinh(ticks / 2), [number(tick) for tick in ticks])
    axes.axhspan(-np.arcsinh(1), np.arcsinh(1), color="#ececec", linewidth=0, zorder=0)
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.set_ylim(-reach, reach)


def _caption(findings: Findings, curves: EffectCurves, rows: Sequence[Row], panels: Sequence[_Panel]) -> str:
    lead, symbol = _by_rank(findings, curves)[0], EFFECTS[curves.effect].symbol
    against = f", against the {origin_of(row.measurement for row in rows)} values" if rows else ""
    sentences = [f"{symbol} of {findings.gas.molecule.name} with each parameter set{against}."]
    if any(row.used for row in rows):
        sentences.append(f"The residuals are those of {listed(map(repr, _with_residuals(findings)))}.")
    if any(row.wavelength_nm != curves.wavelength_nm for row in rows):
        also = f", and on the right to {curves.reference_K:g} K," * (len(panels) > 1)
        sentences.append(
            f"Measurements are moved to {curves.wavelength_nm:g} nm{also} by the change that '{lead}' "
            "predicts. Residuals and χ² use each row's own wavelength and temperature."
        )
    if any(kind_of(row) == "dispersed" for row in rows):
        sentences.append("Half-filled symbols use an interpolated or extrapolated polarizability.")
    if (
        curves.wavelength_nm
        and (origin := findings.gas.molecule.optical(curves.wavelength_nm).origin) != "tabulated"
    ):
        sentences.append(f"The polarizability of the curves is {origin}.")
    if any("assumed uncertainty" in row.rules for row in rows):
        sentences.append("The error bars are assumed, since none were given.")
    if hidden := len(findings.rows(curves.effect)) - len(rows):
        sentences.append(f"Not shown, since the model has no value there: {hidden} of the rows.")
    return " ".join([*sentences, f"As PDF: figures/{curves.effect}.pdf"])


def line_style(findings: Findings, name: str) -> dict[str, Any]:
    """Return how a set's curve is drawn: boldest if it is the best, and broken if it is merely given."""
    style: dict[str, Any] = {"color": findings.colour(name)}
    if name == findings.summary.best:
        return style | {"linewidth": 1.9, "zorder": 2.5}
    if name in findings.prominent:
        return style | {"linewidth": 1.15, "zorder": 2.2}
    index = [one for one in findings.sets if one not in findings.prominent].index(name)
    return style | {"linewidth": 1.0, "linestyle": LINES[1 + index % (len(LINES) - 1)]}


def source_names(rows: Sequence[Row]) -> list[str]:
    """Return the name under which each row is shown. Past the last marker, the least sources are lumped."""
    counts = Counter(row.measurement.source for row in rows)
    kept = dict(counts.most_common(len(MARKERS) - (len(counts) > len(MARKERS))))
    return [(s or "measured") if (s := row.measurement.source) in kept else "other sources" for row in rows]


def _markers(sources: Sequence[str]) -> dict[str, str]:
    return dict(zip(sorted(set(sources)), MARKERS, strict=False))


def kind_of(row: Row) -> str:
    """Return "used", "left out" or, if its polarizability is not tabulated, "dispersed"."""
    if not row.used:
        return "left out"
    return "dispersed" if any(rule.endswith("olated polarizability") for rule in row.rules) else "used"


def _marks(marker: str, kind: str) -> dict[str, Any]:
    style = {
        "marker": marker,
        "linestyle": "none",
        "markersize": 4.2,
        "markeredgewidth": 0.7,
        "color": INK,
        "zorder": 4,
    }
    if kind == "left out":
        return style | {"color": FAINT, "markerfacecolor": "white", "zorder": 3.5}
    return style | ({"fillstyle": "left", "markerfacecoloralt": "white"} if kind == "dispersed" else {})


def mark_rows(
    axes: Axes, x: Array, y: Array, rows: Sequence[Row], sources: Sequence[str], **style: Any
) -> None:
    """Draw a symbol for each row: its shape is the source, and its filling the kind of row."""
    groups: dict[tuple[str, str], list[int]] = {}
    markers = _markers(sources)
    for index in np.flatnonzero(np.isfinite(y)).tolist():
        groups.setdefault((markers[sources[index]], kind_of(rows[index])), []).append(index)
    for (marker, kind), indices in groups.items():
        axes.add_line(Line2D(x[indices], y[indices], **_marks(marker, kind) | style))


def _label(text: str) -> str:
    return literal(fill(text, 34, max_lines=2, placeholder="…"))


def set_key(
    findings: Findings, curves: EffectCurves, places: Sequence[CurvePlace], limits: tuple[float, float]
) -> list[Artist]:
    """Return the legend of the sets, which says if a curve lies wholly outside `limits`."""
    key: list[Artist] = []
    for name in findings.sets:
        values = curves.sets[name].at(places)[0]
        agreement = findings.summary.agreement(name, curves.effect)
        notes = ["not determined"] * findings.is_undetermined(name)
        if not np.any((values >= limits[0]) & (values <= limits[1])):
            notes.append("no values" if np.isnan(values).all() else "off scale")
        label = _label(name) + (f", χ²/N = {number(agreement.chi2_per_point)}" if agreement else "")
        is_prediction = agreement and findings.summary.role(name, curves.effect) == "predicted"
        label += ", prediction" * bool(is_prediction)
        label += f"\n({', '.join(notes)})" if notes else ""
        key.append(Line2D([], [], label=label, **line_style(findings, name)))
    if any(np.isfinite(curves.sets[name].at(places)[1]).any() for name in findings.prominent):
        key.append(Patch(color=GREY, alpha=0.3, linewidth=0, label="68 % band"))
    return key


def row_key(
    rows: Sequence[Row], sources: Sequence[str], shown: Array, limits: tuple[float, float]
) -> list[Artist]:
    """Return the legend of the measurements, which are drawn at the heights `shown`."""
    used = {source for source, row in zip(sources, rows, strict=True) if row.used}
    entries = [
        (_label(s), marker, "used" if s in used else "left out") for s, marker in _markers(sources).items()
    ]
    kinds = set(map(kind_of, rows))
    if "dispersed" in kinds:
        entries.append(("half filled: α(λ) not tabulated", "", ""))
    if "left out" in kinds:
        beyond = int(np.sum((shown < limits[0]) | (shown > limits[1])))
        entries.append(("open: left out" + f" ({beyond} off scale)" * bool(beyond), "", ""))
    spacer = [Line2D([], [], linestyle="none", label=" ")] * bool(entries)
    return [
        *spacer,
        *(Line2D([], [], label=label, **_marks(marker, kind)) for label, marker, kind in entries),
    ]
