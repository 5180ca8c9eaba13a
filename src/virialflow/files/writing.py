"""Atomic writing of results, as CSV, JSON or a table for the terminal."""

import csv
import io
import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from virialflow.errors import InputError

TableRow = Mapping[str, Any]

DIGITS = 10
_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")  # what a spreadsheet would run rather than show
_FLOATS, _BOOLEANS = (float, np.floating), (bool, np.bool_)


@contextmanager
def atomically(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which replaces `path` only if the block finishes."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from error


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomically(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_csv(path: Path, rows: Sequence[TableRow], columns: Sequence[str] = ()) -> None:
    """Write rows atomically. `columns` come first, and head the file even if it has no rows."""
    write_text(path, csv_text(rows, columns))


def write_json(path: Path, content: object) -> None:
    """Write JSON atomically."""
    write_text(path, json_text(content))


def rows_from(columns: Mapping[str, Iterable[Any]]) -> list[TableRow]:
    """Return columns of one length as rows."""
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


def csv_text(rows: Sequence[TableRow], columns: Sequence[str] = ()) -> str:
    """Return rows as CSV. Text that a spreadsheet would take for a formula gets an apostrophe."""
    names = _column_names(rows, columns)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, names))
    writer.writerows(map(_csv_cell, map(row.get, names)) for row in rows)
    return text.getvalue()


def unguarded(cell: str) -> str:
    """Return the text of a CSV cell without the apostrophe that `csv_text` put before it."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def json_text(content: object) -> str:
    """Return strict JSON, in which a number that is not finite is null."""
    return json.dumps(_plain(content), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def table_text(rows: Sequence[TableRow]) -> str:
    """Return rows as aligned columns, without the columns that are empty throughout."""
    from tabulate import tabulate

    cells = {name: [cell_text(row.get(name), 6) for row in rows] for name in _column_names(rows, ())}
    filled = {name: column for name, column in cells.items() if any(column)}
    align = ["left" if any(isinstance(row.get(name), str) for row in rows) else "right" for name in filled]
    return tabulate(filled, headers="keys", disable_numparse=True, colalign=align) + "\n"


def cell_text(value: object, digits: int = DIGITS) -> str:
    """Return one value as text. None and NaN are empty."""
    if isinstance(value, _FLOATS):
        return "" if math.isnan(value) else f"{float(value) + 0.0:.{digits}g}"
    if isinstance(value, _BOOLEANS):
        return "true" if value else "false"
    return "" if value is None else str(value)


def _column_names(rows: Sequence[TableRow], columns: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(chain(columns, *rows)))


def _csv_cell(value: object) -> str:
    if value is None:  # as many are, in the long tables of terms
        return ""
    return _guarded(value) if isinstance(value, str) else cell_text(value)


@lru_cache(maxsize=1024)  # a long table repeats a few names
def _guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def _plain(content: object) -> object:
    if isinstance(content, np.ndarray | np.generic):
        content = content.tolist()
    if isinstance(content, Mapping):
        return {str(key): _plain(value) for key, value in content.items()}
    if isinstance(content, list | tuple):
        return [_plain(item) for item in content]
    return None if isinstance(content, float) and not math.isfinite(content) else content
