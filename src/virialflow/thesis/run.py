"""The reproduction of Hohls (1997): the slow values gas by gas, then everything that is made from them."""

import csv
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from pydantic import TypeAdapter

from virialflow.errors import InputError, unknown
from virialflow.files.text import read_text
from virialflow.files.writing import TableRow, write_csv, write_text
from virialflow.gas_data import Gas
from virialflow.thesis import GASES, METHODS, calculation
from virialflow.thesis.causes import known_causes
from virialflow.thesis.curves import figures_of
from virialflow.thesis.ledger import ledger
from virialflow.thesis.printed import ThesisPoint, ThesisValues, printed_values, thesis_gas


def compute_values(folder: Path, gas_name: str, method: str) -> None:
    """Write `values/<gas>.<method>.csv`, where the method is `as_computed` (hers) or `converged`."""
    if method not in METHODS:
        raise InputError(unknown("method", method, METHODS))
    gas = thesis_gas(gas_name)
    compute = calculation.as_computed if method == "as_computed" else calculation.converged
    rows = [
        {**point._asdict(), "term": term, "value": value}
        for point, terms in compute(gas, calculation.points_of(gas, method)).items()
        for term, value in terms.items()
    ]
    write_csv(_values_file(folder, gas, method), rows)


def write_report(folder: Path, gas_names: Sequence[str] = GASES) -> list[TableRow]:
    """Write `ledger.csv`, `figures/`, `tables/` and `index.html` from the values, and return the first."""
    from virialflow.thesis import figures, page, tables

    gases = [thesis_gas(name) for name in gas_names]
    values = {gas.key: [_stored(folder, gas, method) for method in METHODS] for gas in gases}
    results = []
    for gas in gases:
        as_computed, converged = values[gas.key]
        rows = [row for row in printed_values() if row.gas == gas.key]
        judged = ledger(gas, rows, as_computed, converged, known_causes())
        for number, own in groupby(judged, key=lambda entry: entry.row.table):
            results.append(tables.ResultTable(number, gas, list(own)))
        for figure in figures_of(gas):
            figures.draw(folder / "figures" / f"figure_{figure.number}", figure, gas, as_computed, converged)

    for table in results:
        write_csv(folder / "tables" / f"table_{table.number}.csv", table.rows())
        write_text(folder / "tables" / f"table_{table.number}.tex", table.latex())
    write_text(folder / "tables" / "all.tex", tables.latex_document(results))
    entries = [tables.ledger_row(entry) for table in results for entry in table.entries]
    write_csv(folder / "ledger.csv", entries)
    page.write_index(folder / "index.html", results, known_causes())
    return entries


def _values_file(folder: Path, gas: Gas, method: str) -> Path:
    return folder / "values" / f"{gas.key}.{method}.csv"


def _stored(folder: Path, gas: Gas, method: str) -> ThesisValues:
    path = _values_file(folder, gas, method)
    values = _read_values(path) if path.is_file() else {}
    if not calculation.is_complete(values, gas, method):
        raise InputError(
            f"{path}: is missing or incomplete; write it with "
            f"`virialflow thesis compute DIR --gas {gas.key} --method {method}`"
        )
    return values


def _read_values(path: Path) -> ThesisValues:
    values: ThesisValues = {}
    reader, as_point = csv.DictReader(read_text(path).splitlines()), TypeAdapter(ThesisPoint).validate_python
    try:
        for row in reader:
            point = as_point([row[name] or None for name in ThesisPoint._fields])
            values.setdefault(point, {})[row["term"]] = float(row["value"])
    except (KeyError, TypeError, ValueError, csv.Error) as error:
        raise InputError(
            f"{path}, line {reader.line_num}: not a row of recomputed values; delete the file and run again"
        ) from error
    return values
