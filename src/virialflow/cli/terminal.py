"""The tables of `compute` and `state` for a terminal: rounded to the uncertainty, in 100 columns."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from tabulate import tabulate

from virialflow.errors import listed
from virialflow.files.writing import cell_text, table_text
from virialflow.gas.binary import PairBasis
from virialflow.gas.budget import Budget
from virialflow.gas.results import Results, State, symbol_of
from virialflow.wording import rounded

WIDTH = 100
SOURCE_WIDTH = 36  # a longer name of a source is wrapped
SMALL_SHARE = 1e-4  # of the variance: smaller sources share one row
TRUNCATION_SHOWN = 0.1  # of the uncertainty
PAIRS_IN_FULL, PAIRS_NAMED = 3, 8
_TEXT_COLUMNS = ("quantity", "term", "unit", "source", "note")

Row = Mapping[str, Any]


def results_text(results: Results, terms: bool, verbose: bool) -> str:
    """Return the table of `compute`. A verbose one has every column of the CSV file."""
    rows = results.rows(terms)
    if verbose or not rows:
        return table_text(rows)
    shown = []
    for row in rows:
        value, uncertainty = _rounded(row["value"], row["uncertainty"], row["integration_error"])
        shown.append(
            {
                "quantity": symbol_of(row["effect"]),
                "T/K": cell_text(row["temperature_K"], 8),
                "term": row["term"],
                "value": value,
                "uncertainty": uncertainty,
                "unit": _unit(row),
                "note": "" if row["converged"] else "not converged",
            }
        )
    hidden = {"term"} if all(row["term"] == "total" for row in rows) else set()
    title = rows[0]["gas"]
    if len(results) == 1 and len(rows) > 1:
        title = f"{shown[0]['quantity']} of {title}" + (f" in {unit}" if (unit := shown[0]["unit"]) else "")
        hidden |= {"quantity", "unit"}
    if len({row["T/K"] for row in shown}) == 1 and shown[0]["T/K"]:
        title += f" at {shown[0]['T/K']} K"
        hidden.add("T/K")
    kept = [{name: cell for name, cell in row.items() if name not in hidden} for row in shown]
    bases = dict.fromkeys(basis for one in results.values() for basis in one.rests_on)
    return _wrapped(f"{title}{_shared(rows)}") + _table(kept) + _pairs_text(list(bases))


def states_text(state: State, verbose: bool) -> str:
    """Return a table for each state. The truncation is shown where it is not lost in the uncertainty."""
    rows, blocks = state.rows(), []
    for start in range(0, len(rows), len(state)):
        own, shown = rows[start : start + len(state)], []
        for row in own:
            truncation, integration = row["truncation"], row["integration_error"]
            value, uncertainty = _rounded(row["value"], row["uncertainty"], max(truncation, integration), 10)
            matters = truncation > TRUNCATION_SHOWN * (row["uncertainty"] if uncertainty else 0)
            shown.append(
                {
                    "quantity": row["quantity"],
                    "value": (cell_text(row["value"]) if verbose else value) or "no root",
                    "uncertainty": uncertainty,
                    "unit": _unit(row),
                    "truncation": cell_text(truncation, 2) if matters or verbose else "",
                    "integration_error": cell_text(integration, 2) if verbose else "",
                }
            )
        title = f"{own[0]['gas']} at {own[0]['temperature_K']:g} K{'' if start else _shared(rows)}"
        blocks.append(_wrapped(title) + _table(shown))
    return "\n".join(blocks) + _pairs_text(state.rests_on, verbose) + _wrapped(state.caveat)


def _pairs_text(bases: Sequence[PairBasis], verbose: bool = False) -> str:
    """Say what the unlike pairs rest on. Of many, those with the same kind of model share a sentence."""
    if verbose or len(bases) <= PAIRS_IN_FULL:
        return "".join(_wrapped(str(one)) for one in bases)
    groups: dict[str, dict[str, None]] = {}
    for one in bases:
        kind = f"{one.model}, with k12 {one.k12_origin}" if one.k12_origin else one.model
        groups.setdefault(kind, {})[one.pair] = None
    lines = []
    for kind, pairs in groups.items():
        names = listed(pairs) if len(pairs) <= PAIRS_NAMED else f"{len(pairs)} unlike pairs"
        lines.append(_wrapped(f"{names} rest{'s' * (len(pairs) == 1)} on {kind}."))
    return "".join(lines)


def budget_text(budget: Budget, verbose: bool) -> str:
    """Return a table in the manner of the GUM for each value. A verbose one lists every source."""
    if not budget.tables:
        return ""
    rows = budget.rows()
    blocks = [_wrapped(f"Uncertainty budget of {rows[0]['gas']}{_shared(rows)}")]
    for table in budget.tables:
        first = table[0]
        value, uncertainty = _rounded(first["value"], first["uncertainty"], 0.0)
        places = ((first["temperature_K"], "K"), (first.get("pressure_Pa", math.nan), "Pa"))
        where = " and ".join(f"{x:.8g} {unit}" for x, unit in places if not math.isnan(x))
        unit = _unit(first).replace("1e", "× 1e")
        title = f"{_name(first)}{f' at {where}' if where else ''} = {value or 'no root'} {unit}"
        if not first["source"]:
            blocks.append(_wrapped(f"{title.strip()}; no uncertainty is known"))
            continue
        small = [row for row in table if row["variance_share"] < SMALL_SHARE]
        small = [] if verbose or len(small) == 1 else small
        shown = [_budget_row(row) for row in table[: len(table) - len(small)]]
        if small:
            rest = math.hypot(*(row["contribution"] for row in small))
            shown.append({"source": f"{len(small)} others", "contribution": _two_digits(rest), "%": "0.0"})
        shown.append({"source": "combined standard uncertainty", "contribution": uncertainty, "%": "100.0"})
        blocks.append(_wrapped(title) + _table(shown))
    return "\n".join(blocks)


def _budget_row(row: Row) -> dict[str, str]:
    unit = "" if row["input_unit"] in (None, "1") else f" {row['input_unit']}"
    return {
        "source": textwrap.fill(row["source"], SOURCE_WIDTH, subsequent_indent="  "),
        "u(input)": cell_text(row["input_uncertainty"], 2) + unit,
        "sensitivity": cell_text(row["sensitivity"], 3),
        "contribution": _two_digits(row["contribution"]),
        "%": f"{100 * row['variance_share']:.1f}",
    }


def _shared(rows: Sequence[Row]) -> str:
    """Return the sets and the wavelength, which the rows then need not repeat."""
    served: dict[str, dict[str, None]] = {}
    for row in rows:
        if row["set"]:
            served.setdefault(row["set"], {})[_name(row)] = None
    sets = [f"{name} for {listed(names)}" if len(served) > 1 else name for name, names in served.items()]
    facts = [f"set: {', '.join(sets)}"] if sets else []
    if optical := next((row for row in rows if row["wavelength_nm"]), None):
        origin = optical.get("polarizability")
        remark = "" if origin in (None, "tabulated") else f", polarizability {origin}"
        facts.append(f"light: {optical['wavelength_nm']:g} nm{remark}")
    return f" ({'; '.join(facts)})" if facts else ""


def _rounded(value: float, uncertainty: float | None, error: float, digits: int = 6) -> tuple[str, str]:
    """Round a value to its uncertainty. Without one, it keeps the digits that a numerical `error` leaves."""
    if math.isnan(value):
        return "", ""
    if uncertainty and uncertainty > 0:
        return rounded(value, uncertainty)
    if error > 10 ** (2 - digits) * abs(value):
        return rounded(value, error)[0], ""
    return cell_text(value, digits), ""


def _two_digits(error: float) -> str:
    return rounded(error, error)[1]


def _name(row: Row) -> str:
    return symbol_of(row["effect"]) if "effect" in row else str(row["quantity"])


def _unit(row: Row) -> str:
    return "" if row["unit"] == "1" else str(row["unit"])


def _wrapped(line: str) -> str:
    return textwrap.fill(line, WIDTH, break_on_hyphens=False) + "\n" if line else ""


def _table(rows: Sequence[Mapping[str, str]]) -> str:
    """Return aligned columns, without those that are empty throughout."""
    columns = {name: [row.get(name, "") for row in rows] for name in rows[0]}
    filled = {name: cells for name, cells in columns.items() if any(cells)}
    align = ["left" if name in _TEXT_COLUMNS else "right" for name in filled]
    return tabulate(filled, headers="keys", disable_numparse=True, colalign=align) + "\n"
