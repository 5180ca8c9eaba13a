"""The report on the thesis: the ledger, Figures 8.1 to 8.9, the tables, and the page that shows them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import nan
from pathlib import Path
from statistics import median
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
from virialflow.files.writing import TableRow, write_csv, write_text
from virialflow.gas_data import Gas
from virialflow.report.document import Block, Cell, Picture, Section, Tone, outlined
from virialflow.report.page import write_page
from virialflow.report.printed import like_printed, printed_table, tally
from virialflow.report.style import COLOURS, GREY, MARKERS, paper_figure
from virialflow.thesis import GASES, METHODS
from virialflow.thesis.calculation import parameter_sets, stored_values
from virialflow.thesis.ledger import STATUSES, Causes, LedgerEntry, known_causes, ledger
from virialflow.thesis.printed import (
    DATA,
    ThesisFigure,
    ThesisPanel,
    ThesisValues,
    curve,
    figures_of,
    printed_values,
    thesis_gas,
)
from virialflow.thesis.tables import ResultTable, latex_document, ledger_row
from virialflow.wording import literal, unit_text

AXIS_LABELS = {
    "dielectric": r"$B_\varepsilon$ / cm$^6$ mol$^{-2}$",
    "kerr": r"$B_\mathrm{K}$ / $10^{-30}$ C$^2$ m$^8$ J$^{-2}$ mol$^{-2}$",
}
_NAMES = {"dielectric": "dielectric", "kerr": "Kerr-effect"}
_PRINTED: dict[str, Any] = {"marker": "x", "markersize": 5.5, "linestyle": "none", "zorder": 4}
_HER_METHOD: dict[str, Any] = {"linestyle": "--", "linewidth": 1.1}
_CONVERGED: dict[str, Any] = {"linestyle": "-"}
_MEASURED: dict[str, Any] = {"color": GREY, "mfc": "white", "mew": 0.8, "elinewidth": 0.7, "zorder": 1}


def write_report(folder: Path, gas_names: Sequence[str] = GASES) -> list[TableRow]:
    """Write `ledger.csv`, `figures/`, `tables/` and `index.html` from the values, and return the first."""
    gases = [thesis_gas(name) for name in gas_names]
    values = {gas.key: [stored_values(folder, gas, method) for method in METHODS] for gas in gases}
    results = []
    for gas in gases:
        as_computed, converged = values[gas.key]
        rows = [row for row in printed_values() if row.gas == gas.key]
        judged = ledger(gas, rows, as_computed, converged, known_causes())
        for number, own in groupby(judged, key=lambda entry: entry.row.table):
            results.append(ResultTable(number, gas, list(own)))
        for figure in figures_of(gas):
            _draw_figure(folder / "figures" / f"figure_{figure.number}", figure, gas, as_computed, converged)

    for table in results:
        write_csv(folder / "tables" / f"table_{table.number}.csv", table.rows())
        write_text(folder / "tables" / f"table_{table.number}.tex", table.latex())
    write_text(folder / "tables" / "all.tex", latex_document(results))
    entries = [ledger_row(entry) for table in results for entry in table.entries]
    write_csv(folder / "ledger.csv", entries)
    _write_index(folder / "index.html", results, known_causes())
    return entries


def _write_index(path: Path, tables: Sequence[ResultTable], known: Causes) -> None:
    """Write the page. It links to the files that `write_report` puts beside it."""
    entries = [entry for table in tables for entry in table.entries]
    gases = {table.gas.key: table.gas for table in tables}.values()
    page = outlined(
        DATA / "page.yaml",
        total=len(entries),
        counts=Counter(entry.status for entry in entries),
        symbols=[EFFECTS[effect].symbol for effect in FIVE_EFFECTS],
        tallies=[_tallies(gas, [entry for entry in entries if entry.row.gas == gas.key]) for gas in gases],
        causes=_causes(entries, known),
        groups=_groups(entries, known),
        gases=[_gas(gas, [table for table in tables if table.gas is gas]) for gas in gases],
    )
    write_page(path, page.title, [block for block in page.blocks if isinstance(block, Section)])


def _tallies(gas: Gas, entries: Sequence[LedgerEntry]) -> list[Cell]:
    by_effect = [[entry for entry in entries if entry.row.effect == effect] for effect in FIVE_EFFECTS]
    return [Cell(text=gas.molecule.name, anchor=gas.key), *map(_tally, [*by_effect, entries])]


def _tally(entries: Sequence[LedgerEntry]) -> Cell:
    counts = Counter(entry.status for entry in entries)
    tone: Tone = (
        "bad" if 2 * counts["unexplained"] > len(entries) else "fair" if counts["unexplained"] else "good"
    )
    return Cell(text=" / ".join(str(counts[status]) for status in STATUSES), tone=tone)


def _causes(entries: Sequence[LedgerEntry], known: Causes) -> Iterator[list[str]]:
    for cause in known.causes + known.misprints:
        counts = Counter(entry.status for entry in entries if cause.name in entry.causes)
        yield [cause.name, cause.summary, str(counts["explained"]), str(counts["unexplained"])]


def _groups(entries: Sequence[LedgerEntry], known: Causes) -> Iterator[list[str]]:
    for group in known.groups:
        if own := [entry for entry in entries if entry.group == group.name]:
            misses = [abs(float(entry.row.printed) / entry.with_causes - 1) for entry in own]
            tables = ", ".join(dict.fromkeys(entry.row.table for entry in own))
            yield [group.name, group.summary, tables, str(len(own)), f"{100 * median(misses):.0f} %"]


def _gas(gas: Gas, tables: Sequence[ResultTable]) -> Section:
    blocks: list[Block] = [
        Picture(path=f"figures/figure_{one.number}.png", caption=_figure_caption(one, gas))
        for one in figures_of(gas)
    ]
    blocks += map(_table, tables)
    return Section(title=gas.molecule.name.capitalize(), anchor=gas.key, blocks=blocks)


def _table(table: ResultTable) -> Section:
    effect, columns = EFFECTS[table.effect], table.columns()
    rows = [
        {heading: cells[index].replace("\n", "; ") for heading, cells in columns.items()}
        | {"printed": entry.row.printed, "recomputed": entry.as_computed, "status": entry.status}
        | {"cause": _cause(entry)}
        for index, entry in enumerate(table.entries)
    ]
    keys = {"Printed": "printed", "Her method": "recomputed"}
    headings = {keys.get(heading, heading): heading for heading in list(columns)[:-2]}
    text = f"{effect.symbol} in {unit_text(effect.unit)}."
    if table.effect == "scattering" and table.has_terms:
        text += " All rows but the total are divided by ρ₀(1 − 4ρ₀/3)."
    return Section(
        title=f"Table {table.number}: {effect.symbol}{', term by term' * table.has_terms} ({tally(rows)})",
        anchor=f"table-{table.number}",
        folded=True,
        blocks=[printed_table(text, rows, headings | {"difference": "", "Converged": "Converged"})],
    )


def _cause(entry: LedgerEntry) -> str:
    after = like_printed(entry.with_causes if entry.implied is None else entry.implied, entry.row.printed)
    details = [f"with {', '.join(entry.causes)}: {after}"] * bool(entry.causes)
    return "; ".join(details + [f"group {entry.group}"] * bool(entry.group))


def _draw_figure(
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


def _figure_caption(figure: ThesisFigure, gas: Gas) -> str:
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
