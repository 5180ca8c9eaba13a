"""The sections of the thesis's page: the counts, the causes, and each gas's figure and tables."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
from virialflow.gas_data import Gas
from virialflow.report.document import Block, Cell, Picture, Section, Tone
from virialflow.report.outline import outlined
from virialflow.report.page import write_page
from virialflow.report.printed import like_printed, printed_table, tally
from virialflow.report.wording import unit_text
from virialflow.thesis.causes import Causes
from virialflow.thesis.curves import figures_of
from virialflow.thesis.figures import caption
from virialflow.thesis.ledger import STATUSES, LedgerEntry
from virialflow.thesis.printed import DATA
from virialflow.thesis.tables import ResultTable


def write_index(path: Path, tables: Sequence[ResultTable], known: Causes) -> None:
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
    for cause in (*known.causes, *known.misprints):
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
        Picture(path=f"figures/figure_{one.number}.png", caption=caption(one, gas)) for one in figures_of(gas)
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
