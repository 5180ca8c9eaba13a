"""The uncertainty budget: what each independent input adds to a result, and the covariance that follows.

The terms are those of the GUM (JCGM 100:2008). An input xᵢ with the standard uncertainty u(xᵢ) and the
sensitivity coefficient cᵢ contributes |cᵢ| u(xᵢ), and the contributions add in quadrature.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from virialflow.arrays import Array
from virialflow.display import Displayable
from virialflow.errors import InputError
from virialflow.fitting.bands import Contribution
from virialflow.wording import counted, literal, per_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NEGLIGIBLE = 1e-6  # of the uncertainty: such a source changes its thirteenth digit, and is not listed
MOST_BARS = 12
COLUMNS = (
    *("source", "kind", "input_value", "input_uncertainty", "input_unit"),
    *("sensitivity", "contribution", "variance_share"),
)


@dataclass(frozen=True, eq=False, repr=False)
class Budget(Displayable):
    """The sources of the uncertainty of some values. `to_frame()` has a row for each value and source."""

    tables: tuple[list[dict[str, Any]], ...]  # one for each value, with the largest source first

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows of all the tables. A value without an uncertainty has one, with no source."""
        return [row for table in self.tables for row in table]

    def _title(self) -> str:
        sources = {row["source"] for row in self.rows()} - {None}
        return f"{counted(len(sources), 'source')} of the uncertainty of {counted(len(self.tables), 'value')}"

    def _draw(self, axes: "Axes", /, index: int = 0, **style: Any) -> None:
        if not -len(self.tables) <= index < len(self.tables):
            raise InputError(f"the index is {index}, but the budget has {counted(len(self.tables), 'value')}")
        rows = self.tables[index][:MOST_BARS][::-1]
        if not rows[0]["source"]:
            raise InputError("that value has no uncertainty, so there is no budget to plot")
        axes.barh([literal(row["source"]) for row in rows], [row["contribution"] for row in rows], **style)
        name = rows[0].get("effect") or rows[0]["quantity"]
        axes.set_xlabel(per_unit(literal(f"contribution to u({name})"), rows[0]["unit"]))


def of_integration(error: Array) -> Contribution:
    """Return the contribution of an integration error.

    That is a bound on the error, so it counts as the half-width of a rectangular distribution.
    """
    return Contribution("integration", "", "", error / math.sqrt(3))


def table_at(
    contributions: Sequence[Contribution], index: int, about: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """Return the budget of one value. Each row begins with the cells `about` it, such as its uncertainty."""
    total = about["uncertainty"] or math.nan
    by_label: dict[str, list[Contribution]] = {}
    for one in contributions:
        by_label.setdefault(one.label, []).append(one)
    rows = []
    for label, (first, *others) in by_label.items():
        size = math.hypot(*(one.change[index] for one in (first, *others)))
        if not size > NEGLIGIBLE * total:
            continue
        of_input: tuple[object, ...] = (None,) * 4
        if first.input and not others:
            value, step, unit = first.input
            value = value[index] if isinstance(value, np.ndarray) else value
            of_input = float(value), step, unit, float(first.change[index]) / step
        cells = label, first.source, *of_input, size, (size / total) ** 2
        rows.append({**about, **dict(zip(COLUMNS, cells, strict=True))})
    return sorted(rows, key=lambda row: -row["contribution"]) or [{**about, **dict.fromkeys(COLUMNS)}]


def covariance_of(contributions: Sequence[Contribution]) -> Array:
    """Return Σ ccᵀ over the signed contributions c. Each reading has an error of its own."""
    shared = np.array([one.change for one in contributions if one.source != "reading"])
    size = len(contributions[0].change)
    own = sum((one.change**2 for one in contributions if one.source == "reading"), np.zeros(size))
    return np.asarray(shared.reshape(-1, size).T @ shared.reshape(-1, size) + np.diag(own))
