"""The figures of a fit: each parameter's profile of Δχ², the candidates, and their Pareto front."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from virialflow.arrays import Array
from virialflow.fitting.results import Candidate, FittedSet
from virialflow.fitting.rows import used_rows
from virialflow.fitting.set_table import (
    BASIC_MODEL,
    SET_TABLE,
)
from virialflow.parameters import Parameter
from virialflow.report.findings import Findings, axis_symbol, clipped, parameter_axis, symbols_of
from virialflow.report.style import GREY, MARKERS, axes_at, paper_figure
from virialflow.sets import ParameterSet
from virialflow.wording import formula_text, number

LEFT, PANEL_HEIGHT = 0.62, 1.9  # inches, as are all lengths here
_BELOW, _KEY_WIDTH, _KEY_LINE = 0.52, 1.2, 0.16
MOST_COLUMNS = 4
PULLED = -0.1  # a Δχ² that shows a set to be pulled aside by an effect that the model misses
_LEVELS = {"68 %": ":", "95 %": "--"}
MOST_CANDIDATES = 3000  # that are drawn, besides the front
_STEP, _WIDTH, _BAR = 2.6, 1.95, 0.8  # inches
_RING: dict[str, Any] = {"marker": "o", "color": "black", "mfc": "none", "mew": 0.5, "ms": 4.5}
_MARKERS = dict(zip(SET_TABLE, "P*XhDp", strict=False))


class Sheet(NamedTuple):
    """The layout of a figure with some rows of panels, and a legend of some entries above them."""

    width: float
    rows: int
    entries: int

    @property
    def size(self) -> tuple[float, float]:
        """The size of the figure."""
        key = _KEY_LINE * math.ceil(self.entries / self._key_columns)
        return max(self.width, 5.0), self._top + 0.17 + key

    @property
    def _top(self) -> float:
        return self.rows * (_BELOW + PANEL_HEIGHT)

    @property
    def _key_columns(self) -> int:
        return max(3, int(self.width / _KEY_WIDTH) - 1)

    def axes(self, figure: Figure, row: int, left: float, width: float) -> Axes:
        """Add a panel to a row, of which 0 is the uppermost."""
        axes = axes_at(
            figure, left, self._top - PANEL_HEIGHT - row * (_BELOW + PANEL_HEIGHT), width, PANEL_HEIGHT
        )
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        return axes

    def head(self, figure: Figure, gas: str, key: Sequence[Artist]) -> None:
        """Add the gas's name and the legend."""
        width, height = self.size
        figure.text(LEFT / width, (self._top + 0.09) / height, clipped(formula_text(gas), 10), fontsize=10)
        figure.legend(
            handles=key,
            loc="lower right",
            bbox_to_anchor=(1, self._top / height),
            ncols=self._key_columns,
            borderaxespad=0.3,
            handletextpad=0.4,
            columnspacing=1.2,
        )


def draw_profiles(stem: Path, findings: Findings) -> str:
    """Save a panel for each parameter, with every set that fits it, and return the caption."""
    sets = {name: fitted for name, fitted in findings.fitted.items() if fitted.estimates}
    panels: dict[Parameter, list[FittedSet]] = {}
    for fitted in sets.values():
        for estimate in fitted.estimates:
            panels.setdefault(fitted.parameter_set.parameter(estimate.name), []).append(fitted)
    top = min(2.2 * max(fitted.thresholds[1] for fitted in sets.values()), 40)
    least = min(p.delta_chi2 for fitted in sets.values() for e in fitted.estimates for p in e.profile)
    rows = math.ceil(len(panels) / MOST_COLUMNS)
    columns = math.ceil(len(panels) / rows)
    step = min(2.6, 8.2 / columns)
    sheet = Sheet(LEFT + step * columns, rows, len(sets) + len(_LEVELS))
    with paper_figure(stem, sheet.size, fixed=True) as figure:
        for index, (parameter, own) in enumerate(panels.items()):
            row, column = divmod(index, columns)
            axes = sheet.axes(figure, row, LEFT + step * column, step - 0.28)
            ends = [
                end for one in own for end in _draw_profile(axes, one, parameter, findings.colour(one.name))
            ]
            margin = 0.04 * (np.ptp(ends) or 0.1)
            axes.set_xlim(min(ends) - margin, max(ends) + margin)
            axes.set_ylim(max(least, -top) - 0.06 * top, top)
            axes.set_xlabel(parameter_axis(parameter))
            axes.set_ylabel("" if column else "Δχ²")
            axes.tick_params(labelleft=not column)
        key = [
            Line2D([], [], color=findings.colour(name), marker="o", label=clipped(name, 18)) for name in sets
        ]
        key += [
            Line2D([], [], color=GREY, lw=0.8, ls=dashes, label=level) for level, dashes in _LEVELS.items()
        ]
        sheet.head(figure, findings.gas.key, key)
    return (
        "Each parameter is held in turn while the others are fitted again. An interval "
        "spans all values at which the profile lies below its level."
        + " A profile leaves out the effects that the model misses, so it can fall below zero."
        * (least < PULLED)
        + " As PDF: figures/profiles.pdf"
    )


def _draw_profile(axes: Axes, fitted: FittedSet, parameter: Parameter, colour: str) -> tuple[float, float]:
    """Draw one set's profile with its levels, and return the range that is worth showing."""
    estimate = next(one for one in fitted.estimates if one.name == parameter.name)
    profile = estimate.profile
    if min(point.delta_chi2 for point in profile) < PULLED:  # the set then lies above its own profile
        profile = tuple(point for point in profile if point.delta_chi2)
    x, y = np.array([(point.parameter_set.values[parameter.name], point.delta_chi2) for point in profile]).T
    axes.add_artist(Line2D(x, y, color=colour))
    axes.add_artist(Line2D([estimate.value], [0], marker="o", color=colour, mec="white", ms=5.5, zorder=3))
    for level, dashes in zip(fitted.thresholds, _LEVELS.values(), strict=True):
        across = axes.get_yaxis_transform()
        axes.add_artist(Line2D([0, 1], [level] * 2, transform=across, color=colour, ls=dashes, lw=0.7))
    low, high = estimate.interval_95
    return max(low - 0.35 * (high - low), x.min()), min(high + 0.35 * (high - low), x.max())


class Search(NamedTuple):
    """The candidates of one potential, and the planes of its parameters in which they are shown."""

    title: str
    candidates: Sequence[Candidate]
    planes: list[tuple[str, ...]]
    pruned_on: tuple[str, ...]

    @property
    def stride(self) -> int:
        """One in how many candidates is drawn."""
        return 1 + len(self.candidates) // MOST_CANDIDATES

    @property
    def drawn(self) -> list[Candidate]:
        """The front and enough of the others, with the best last."""
        return [one for index, one in enumerate(self.candidates) if one.kept or not index % self.stride][::-1]


def searches_of(findings: Findings) -> list[Search]:
    """Return the search of Hohls's model, and that of each set with a potential of its own."""
    fit = findings.fit
    every = [(BASIC_MODEL, fit.candidates, fit.pruned_on)] if fit.pressure else []
    every += [(f"'{name}'", one.candidates, one.pruned_on) for name, one in findings.fitted.items()]
    searches = []
    for title, candidates, pruned_on in every:
        if len(candidates) > 1 and "pressure" in candidates[0].chi2:
            values = [one.parameter_set.values for one in candidates]
            free = [name for name, first in values[0].items() if any(one[name] != first for one in values)]
            # B does not feel the polarizability, so its valley lies in the parameters of the potential.
            free = [name for name in free if name in candidates[0].parameter_set.potential.values] or free
            planes = [tuple(free[:2])] if free else []
            planes += [(free[2], free[3]) if len(free) > 3 else (free[0], free[2])] if len(free) > 2 else []
            searches.append(Search(title, candidates, planes, pruned_on))
    return [search for search in searches if search.planes]


def draw_candidates(stem: Path, findings: Findings) -> str:
    """Save a row of panels for each search, and return the caption."""
    searches = searches_of(findings)
    width = max(_STEP * (len(one.planes) + len(one.pruned_on)) + _BAR + 0.1 for one in searches)
    sheet = Sheet(width, len(searches), 1 + len(findings.sets))
    with paper_figure(stem, sheet.size, fixed=True) as figure:
        for row, search in enumerate(searches):
            _draw_valley(figure, sheet, row, findings, search)
            for column, effect in enumerate(search.pruned_on, start=len(search.planes)):
                axes = sheet.axes(figure, row, LEFT + _BAR + _STEP * column, _WIDTH)
                _draw_front(axes, findings, search, effect)
        key = [Line2D([], [], ls="none", label="Pareto front", **_RING)]
        key += [Line2D([], [], label=clipped(name, 18), **_mark(findings, name)) for name in findings.sets]
        sheet.head(figure, findings.gas.key, key)
    return " ".join([*(_caption(findings, search) for search in searches), "As PDF: figures/candidates.pdf"])


def _caption(findings: Findings, search: Search) -> str:
    text = f"The valley of {search.title}: {len(search.candidates)} candidates, coloured by their fit to B"
    text += f", of which one in {search.stride} is drawn." if search.stride > 1 else "."
    if not search.pruned_on:
        return text
    text += (
        f" Its Pareto front, on the right: the {sum(bool(one.kept) for one in search.candidates)} that no "
        f"other beats on all of {symbols_of(('pressure', *search.pruned_on))}. A set below the front does "
        "what this model cannot. A grey candidate was abandoned once it was beaten, so its height is a lower "
        "bound."
    )
    if absent := [effect for effect in ("pressure", *search.pruned_on) if effect not in findings.curves]:
        text += f" Not every set is placed, since {symbols_of(absent)} was not computed."
    return text


def _draw_valley(figure: Figure, sheet: Sheet, row: int, findings: Findings, search: Search) -> None:
    candidates, like = search.drawn, search.candidates[0].parameter_set
    points = len(used_rows(findings.fit.rows, ["pressure"]))
    depth = np.log10([max(one.chi2["pressure"] / points, 1e-2) for one in candidates])
    scale = depth.min(), max(min(depth.max(), depth.min() + 3), depth.min() + 1)
    kept, values = (
        np.array([bool(one.kept) for one in candidates]),
        [c.parameter_set.values for c in candidates],
    )
    for column, plane in enumerate(search.planes):
        axes = sheet.axes(figure, row, LEFT + _STEP * column, _WIDTH)
        x, y, *_ = *np.array([[one[name] for name in plane] for one in values]).T, depth
        dots = axes.scatter(x, y, 9, depth, norm=Normalize(*scale), cmap="viridis", linewidths=0)
        axes.plot(x[kept], y[kept], ls="none", **_RING)
        axes.set_xlabel(parameter_axis(like.parameter(plane[0])))
        if len(plane) == 1:
            axes.set_ylabel("log₁₀ χ²/N of $B$")
            continue
        axes.set_ylabel(parameter_axis(like.parameter(plane[1])))
        places = {
            name: [one.parameter_set.values[axis] for axis in plane]
            for name, one in findings.sets.items()
            if _lies_in(plane, one.parameter_set, like, exactly=bool(column))
        }
        _draw_sets(axes, findings, places)
    bar = sheet.axes(figure, row, _STEP * len(search.planes) + 0.06, 0.09)
    ticks = _decades(*scale)
    figure.colorbar(dots, bar, label="χ²/N of $B$").set_ticks(ticks.tolist(), labels=_powers(ticks))


def _lies_in(plane: Sequence[str], one: ParameterSet, like: ParameterSet, exactly: bool) -> bool:
    """Whether a set has a plane's parameters; `exactly`, whether they also mean the same in every way."""
    own, other = one.potential, like.potential
    if type(own) is not type(other) or any(like.parameter(name) not in one.parameters for name in plane):
        return False
    return not exactly or (own.parameters == other.parameters and own.with_values(other.values) == other)


def _draw_front(axes: Axes, findings: Findings, search: Search, effect: str) -> None:
    fit, weighted, candidates = findings.fit, findings.fit.options.sse == "weighted", search.drawn
    effects = ("pressure", effect)
    points = np.array([len(used_rows(fit.rows, [effect])) if weighted else 1 for effect in effects])
    sums = [one.running | (one.chi2 if weighted else one.sse) for one in candidates]
    places = np.log10(np.maximum([[one[effect] for effect in effects] for one in sums] / points, 1e-6))
    kept = np.array([bool(one.kept) for one in candidates])
    front = places[kept][np.argsort(places[kept, 0])]
    axes.plot(*places[~kept].T, ".", color="#bbbbbb", markersize=3)
    axes.plot(
        *front.T, ls="-" if len(search.pruned_on) == 1 else "none", drawstyle="steps-post", lw=0.6, **_RING
    )
    sets = {}
    for name in findings.sets:
        judged = [findings.summary.agreement(name, effect) for effect in effects]
        if len(own := [one.chi2_per_point if weighted else one.sse for one in judged if one]) == 2:
            sets[name] = np.log10(np.clip(own, 1e-6, 1e30)).tolist()
    _draw_sets(axes, findings, sets)
    framed = np.vstack([front, *sets.values()])
    framed = framed[np.isfinite(framed).all(axis=1)]
    for column, axis in enumerate((axes.xaxis, axes.yaxis)):
        low, high = framed[:, column].min(), framed[:, column].max()
        near = places[:, column][(low - 0.5 < places[:, column]) & (places[:, column] < high + 0.5)]
        low, high = near.min(initial=low), near.max(initial=high)
        margin = 0.07 * max(high - low, 0.1)
        ticks = _decades(*(axes.set_ylim if column else axes.set_xlim)(low - margin, high + margin))
        axis.set_ticks(ticks, _powers(ticks))
        axis.set_label_text(f"{'χ²/N' if weighted else 'SSE'} of {axis_symbol(effects[column])}")


def _powers(exponents: Array) -> list[str]:
    """Return the labels of ticks on an axis that shows logarithms."""
    return [number(10.0**x) if -3.5 < x < 4.5 or x % 1 else f"$10^{{{x:.0f}}}$" for x in exponents.tolist()]


def _decades(low: float, high: float) -> Array:
    """Return round places for the ticks of an axis that shows logarithms."""
    if high - low > 2.5:
        return np.arange(np.ceil(low), high, np.ceil((high - low) / 5))
    if high - low < 0.8:
        round_values = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(10**low, 10**high)
        ticks = np.log10(np.maximum(round_values, 1e-300))
    else:
        ticks = np.add.outer(np.arange(np.floor(low), high), np.log10([1, 3])).ravel()
    return np.asarray(ticks[(ticks >= low) & (ticks <= high)])


def _mark(findings: Findings, name: str) -> dict[str, Any]:
    marker = _MARKERS.get(name) or MARKERS[(1, 2, 4, 7, 8)[list(findings.sets).index(name) % 5]]
    return {
        "marker": marker,
        "markersize": 11 if marker == "*" else 7.5 if marker in "PX" else 6,
        "linestyle": "none",
        "color": findings.colour(name),
        "markeredgecolor": "white",
        "markeredgewidth": 0.6,
        "zorder": 6 if name in findings.prominent else 5,
    }


def _draw_sets(axes: Axes, findings: Findings, places: Mapping[str, Sequence[float]]) -> None:
    for name, place in places.items():
        axes.plot(*place, **_mark(findings, name))
