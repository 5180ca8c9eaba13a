"""The section of a global fit: its parameters, and each gas as it was fitted and as the others predict it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from virialflow.effects.entries import EFFECTS
from virialflow.fitting.global_fit.results import Comparison, GlobalEstimate, GlobalFit
from virialflow.fitting.results import Agreement, draw_curves
from virialflow.report.document import Block, Cell, PageTable, Paragraph, Picture, Section
from virialflow.report.results import save_figure
from virialflow.report.style import LINES, paper_figure
from virialflow.wording import axis_label, counted, formula_text, literal, number, plus_minus, unit_text

COLUMNS, PANELS_PER_FIGURE = 3, 9
MOST_CORRELATED = 12  # shared parameters in the table of correlations
Panel = tuple[Comparison, str]  # a gas or a pair, and one of its effects


def global_section(folder: Path, name: str, result: GlobalFit) -> Section:
    """Draw every gas and pair in `folder`/figures, and tabulate the parameters and the agreements."""
    pairs = sum(len(one.gases) > 1 for one in result.comparisons)
    shared = [one for one in result.estimates if one.shared]
    fitted_to = counted(len(result.comparisons) - pairs, "gas") + f" and {counted(pairs, 'pair')}" * bool(
        pairs
    )
    summary = (
        f"One fit of {counted(len(shared), 'shared parameter')} to {counted(result.points, 'value')} of "
        f"{fitted_to}, with χ²/N = {number(result.chi2 / result.points)}."
    )
    blocks: list[Block] = [Paragraph(text=summary)]
    blocks += [Paragraph(text=f"{_capitalised(flag.message)}.", tone="warning") for flag in result.flags]
    blocks += [_estimates("The shared parameters, with intervals from their profiles.", shared)]
    if 1 < len(shared) <= MOST_CORRELATED:
        blocks.append(_correlations(result, shared))
    blocks.append(_agreements(result))
    every_panel = _panels_of(result)
    for index, first in enumerate(range(0, len(every_panel), PANELS_PER_FIGURE), start=1):
        panels = every_panel[first : first + PANELS_PER_FIGURE]
        with paper_figure(folder / "figures" / f"gases-{index}", _figure_size(len(panels))) as figure:
            _draw_panels(figure, result, panels)
        caption = "The measurements with the model, and beneath them the model less the measurements."
        blocks.append(Picture(path=f"figures/gases-{index}.png", caption=caption))
    if result.left_out:
        blocks.append(_refits(result, shared))
    if own := [one for one in result.estimates if not one.shared]:
        table = _estimates("The intervals of these follow from the covariance.", own)
        blocks.append(Section(title="The parameters of single gases and pairs", blocks=[table], folded=True))
    return Section(title=f"Global fit: {name}", blocks=blocks, anchor=f"global/{name}")


def save_gases(path: Path, result: GlobalFit) -> None:
    """Write one figure of all gases and pairs."""
    panels = _panels_of(result)
    figure = Figure(figsize=_figure_size(len(panels)), layout="constrained")
    _draw_panels(figure, result, panels)
    save_figure(figure, path)


def _panels_of(result: GlobalFit) -> list[Panel]:
    """Return each gas and pair with each of its effects."""
    return [(one, judged.effect) for one in result.comparisons for judged in one.agreements]


def _figure_size(count: int) -> tuple[float, float]:
    """Return the size in inches of a figure with some panels."""
    rows, columns = _shape(count)
    return 0.4 + 3.0 * columns, 3.3 * rows


def _draw_panels(figure: Figure, result: GlobalFit, panels: Sequence[Panel]) -> None:
    """Draw each panel as the coefficient against the temperature, above the misses."""
    rows, columns = _shape(len(panels))
    grid = figure.add_gridspec(2 * rows, columns, height_ratios=[2, 1.2] * rows)
    for index, (fitted, effect) in enumerate(panels):
        row, column = divmod(index, columns)
        upper = figure.add_subplot(grid[2 * row, column])
        lower = figure.add_subplot(grid[2 * row + 1, column], sharex=upper)
        labelled = result.curves_of(fitted)
        draw_curves(upper, {label: one.curves for label, one in labelled.items()}, effect)
        _draw_misses(lower, labelled, effect)
        symbol = "B_12" if len(fitted.gases) > 1 else EFFECTS[effect].symbol
        title = literal(" with ".join(map(formula_text, fitted.gases)))
        upper.set(title=title, xlabel="", ylabel=axis_label(symbol, EFFECTS[effect].unit))
        upper.tick_params(labelbottom=False)
        lower.set(xlabel=axis_label("T", "K"), ylabel="miss")


def _draw_misses(axes: Axes, labelled: Mapping[str, Comparison], effect: str) -> None:
    """Draw the model less the measurements in the colours of `draw_curves`, and the error bars about zero."""
    for index, comparison in enumerate(labelled.values()):
        rows = [row for row in comparison.points if row.effect == effect]
        points = sorted((row.temperature_K, row.computed - row.measured, row.uncertainty) for row in rows)
        temperatures, misses, bars = np.transpose(points)
        if not index:
            axes.errorbar(temperatures, 0 * bars, bars, fmt="none", color="0.6", lw=0.8)
        style = {"color": f"C{index}", "linestyle": LINES[index % len(LINES)]}
        axes.plot(temperatures, misses, marker=".", lw=0.7, **style)  # type: ignore[arg-type]
    axes.axhline(0, color="0.2", lw=0.5)


def _shape(count: int) -> tuple[int, int]:
    columns = 2 if count == 4 else min(count, COLUMNS)
    return -(-count // columns), columns


def _capitalised(message: str) -> str:
    return message[0].upper() + message[1:]


def _estimates(caption: str, estimates: Sequence[GlobalEstimate]) -> PageTable:
    return PageTable(
        caption=caption,
        header=["Parameter", "Unit", "Start", "Fitted", "95 % interval", "Status"],
        rows=[
            [
                *(one.name, unit_text(one.unit), number(one.start, 5)),
                plus_minus(one.value, one.standard_error, 3),
                " to ".join(number(end, 4) for end in one.interval_95),
                Cell(text=one.status, tone="" if one.status == "determined" else "fair"),
            ]
            for one in estimates
        ],
    )


def _correlations(result: GlobalFit, shared: Sequence[GlobalEstimate]) -> PageTable:
    matrix = result.covariance.correlation
    return PageTable(
        caption="Their correlations. Near ±1, the data fix a combination far better than either parameter.",
        header=["", *(one.name for one in shared[:-1])],
        rows=[
            [one.name, *(number(matrix[i, j]) if j < i else "" for j in range(len(shared) - 1))]
            for i, one in enumerate(shared)
            if i
        ],
    )


def _agreements(result: GlobalFit) -> PageTable:
    def cell(comparison: Comparison, effect: str, detail: str = "") -> Cell:
        judged: Agreement = next(one for one in comparison.agreements if one.effect == effect)
        text = f"{number(judged.chi2_per_point)} ({number(100 * comparison.relative_miss(effect), 2)} %)"
        return Cell(text=text, tone="good" if judged.explained else "bad", detail=detail)

    rows: list[list[str | Cell]] = []
    width = max(len(result.predictions_of(one.name)) for one in result.comparisons)
    for fitted, effect in _panels_of(result):
        predicted: list[str | Cell] = []
        for refit, one in result.predictions_of(fitted.name):
            without = f"without {formula_text(refit.gas)}" if len(fitted.gases) > 1 else ""
            predicted.append(cell(one, effect, "; ".join(filter(None, (without, refit.caveat)))))
        name, count = (
            " with ".join(map(formula_text, fitted.gases)),
            sum(p.effect == effect for p in fitted.points),
        )
        blanks = [""] * (width - len(predicted))
        rows.append([name, EFFECTS[effect].symbol, str(count), cell(fitted, effect), *predicted, *blanks])
    caption = "χ²/N, with the median miss in brackets. Green is within two error bars."
    if width:
        caption += " A prediction comes from a fit that saw neither the gas nor its pairs."
    header = ["Gas", "Coefficient", "Points", "Fitted", *["Predicted"] * width]
    return PageTable(caption=caption, header=header, rows=rows)


def _refits(result: GlobalFit, shared: Sequence[GlobalEstimate]) -> PageTable:
    rows: list[list[str | Cell]] = [["none", *(number(one.value, 5) for one in shared)]]
    for refit in result.left_out:
        cells = [
            Cell(text=number(value, 5), detail="open" if name in refit.undetermined else "")
            for name, value in refit.values.items()
        ]
        rows.append([formula_text(refit.gas), *cells])
    return PageTable(
        caption="The shared parameters without each gas. If they move by more than their errors, the "
        "model's own shortcomings limit them, and not the measurements.",
        header=["Left out", *(one.name for one in shared)],
        rows=rows,
    )
