"""Grace and Nikkel's analysis of Sinnock and Smith's indices of argon and xenon, repeated and compared.

A printed value is *reproduced* within one unit of its last digit or a quarter of its printed error bar,
whichever is more, and an error bar within one unit of its last digit. It is *explained* if it comes
that close once named causes are applied, and otherwise *unexplained*.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from scipy.constants import centi

from virialflow.arrays import Array
from virialflow.dispersion.api import INDEX_LABEL, draw_band, logarithmic_wavelengths
from virialflow.dispersion.indices import Indices
from virialflow.dispersion.rayleigh import CondensedPhase
from virialflow.dispersion.sellmeier import SellmeierFit, fit_sellmeier
from virialflow.dispersion.sources import read_indices
from virialflow.files.records import bundled_records
from virialflow.files.writing import TableRow, cell_text, write_csv
from virialflow.report.document import PageTable, Section, outlined, save_section, table_of
from virialflow.report.printed import printed_table, tally
from virialflow.report.style import COLOURS, GREY, LINES, MARKERS, paper_figure
from virialflow.wording import plus_minus

AT_174 = "evaluated at 174 nm, not the stated 178 nm"
WITHOUT_365 = "the out-of-order point at 365 nm left out"
WHOLE_INDEX = "data errors of 0.5 % of n, not of n − 1"
SHORT_PROPAGATION = "u(l)/l taken as 2u(n)/n, not propagated through eq. 6"
MISPRINT = "misprint: the paper's own index and a0 call for another value"


class NobleElement(NamedTuple):
    """What the analysis assumes of an element. The paper prints no compressibility: these are inferred."""

    name: str
    resonances_nm: tuple[float, float]
    scintillation_nm: float
    triple_point_K: float
    compressibility_per_Pa: float


ELEMENTS = {
    "Ar": NobleElement("argon", (106.6, 908.3), 128.0, 83.81, 2.18e-9),
    "Xe": NobleElement("xenon", (146.9, 827.0), 178.0, 161.35, 1.68e-9),
}
COEFFICIENTS = ("a0", "a_UV", "a_IR")
RELATIVE_ERROR = 0.005
SOLOVOV_INDEX = (1.69, 0.02)  # of liquid xenon at its triple point and its scintillation wavelength

# The other authors' values in Table 6: Seidel et al. calculated; Solovov et al. and Ishida et al. measured.
_EARLIER_COLUMNS = (
    *("earlier_calculated_index", "measured_index", "measured_index_uncertainty"),
    *("earlier_calculated_length_cm", "measured_length_cm", "measured_length_cm_uncertainty"),
)
_EARLIER = {
    ("Ar", "liquid"): (1.37, None, None, 90.0, 66.0, 3.0),
    ("Xe", "liquid"): (1.68, *SOLOVOV_INDEX, 30.0, 29.0, 2.0),
}


class IndexSeries(NamedTuple):
    """One of Sinnock and Smith's series of indices."""

    element: str
    phase: str
    temperature_K: float

    def indices(self) -> Indices:
        """Return it, from the refractiveindex.info database."""
        return _entry(f"main/{self.element}/Sinnock-{self.phase}-{self.temperature_K:g}K")


_entry = cache(read_indices)


@dataclass(frozen=True)
class PrintedResult:
    """A printed number and its error bar, as text so that their last digits are known."""

    table: str
    element: str
    phase: str
    temperature_K: float
    quantity: str
    value: str
    uncertainty: str
    with_solovov: bool = False

    @property
    def sample(self) -> IndexSeries:
        """The series that it comes from."""
        return IndexSeries(self.element, self.phase, self.temperature_K)


@dataclass(frozen=True)
class SeriesMethod:
    """How one series is analysed. The defaults are the method that the regenerated tables use."""

    sample: IndexSeries
    with_solovov: bool = False
    wavelength_nm: float | None = None  # by default the scintillation wavelength
    dropped_nm: float | None = None
    error_of_whole_index: bool = False  # 0.5 % of n, rather than of n − 1

    @property
    def target_nm(self) -> float:
        """The wavelength to which the index is extrapolated."""
        return self.wavelength_nm or ELEMENTS[self.sample.element].scintillation_nm

    def fit(self) -> SellmeierFit:
        """Fit eq. 9, with the resonances of Table 1."""
        data = self.sample.indices()
        if self.dropped_nm:
            data = data.where(~np.isclose(data.wavelength_nm, self.dropped_nm))
        errors = RELATIVE_ERROR * (data.index if self.error_of_whole_index else data.index - 1)
        data = replace(data, uncertainty=errors)
        if self.with_solovov:
            data = replace(
                data,
                wavelength_nm=np.append(data.wavelength_nm, self.target_nm),
                index=np.append(data.index, SOLOVOV_INDEX[0]),
                uncertainty=np.append(errors, SOLOVOV_INDEX[1]),
            )
        return fit_sellmeier(data, ELEMENTS[self.sample.element].resonances_nm)

    def results(self) -> dict[str, tuple[float, float]]:
        """Return the coefficients, the index and the length, each with its standard error."""
        fit, target = self.fit(), np.array([self.target_nm])
        coefficients = zip(COEFFICIENTS, fit.coefficients, fit.covariance.standard_errors, strict=True)
        at_target = {"index": fit.index(target), "length_cm": length_cm(self.sample, fit, target)}
        results = {name: (float(value), float(error)) for name, value, error in coefficients}
        return results | {name: (value.item(), error.item()) for name, (value, error) in at_target.items()}


def length_cm(sample: IndexSeries, fit: SellmeierFit, wavelength_nm: Array) -> tuple[Array, Array]:
    """Return the Rayleigh length and its standard error, with the element's one compressibility."""
    medium = CondensedPhase(sample.temperature_K, ELEMENTS[sample.element].compressibility_per_Pa)
    length_m, error_m = medium.length_m(wavelength_nm, *fit.index(wavelength_nm))
    return length_m / centi, error_m / centi


@cache
def printed_values() -> tuple[PrintedResult, ...]:
    """Return every result that the paper prints, in its order."""
    return bundled_records(Path(__file__).with_name("printed.csv"), PrintedResult)


def tables() -> dict[str, list[dict[str, Any]]]:
    """Recompute Tables 2 to 6, and return the rows of each under its number."""
    rows: dict[str, dict[IndexSeries, dict[str, Any]]] = {}
    for printed in printed_values():
        if not printed.table.isdigit():
            continue
        sample, method = printed.sample, SeriesMethod(printed.sample, printed.with_solovov)
        row = rows.setdefault(printed.table, {}).setdefault(sample, sample._asdict())
        if printed.quantity in COEFFICIENTS:
            row["with_solovov"] = printed.with_solovov
        else:
            row["wavelength_nm"] = method.target_nm
        value, error = method.results()[printed.quantity]
        row |= {printed.quantity: value, f"{printed.quantity}_uncertainty": error}
    for sample, row in rows["6"].items():
        row |= dict(zip(_EARLIER_COLUMNS, _EARLIER.get((sample.element, sample.phase), ()), strict=False))
    return {number: list(table.values()) for number, table in rows.items()}


def compare() -> list[TableRow]:
    """Return two rows for each printed result: one for its value and one for its error bar."""
    return [_judge(printed, is_error) for printed in printed_values() for is_error in (False, True)]


def _judge(printed: PrintedResult, is_error: bool) -> TableRow:
    """Return a row of `comparison.csv`, whose `with_cause` is the number that an explanation leads to."""
    text = printed.uncertainty if is_error else printed.value
    tolerance = 10.0 ** int(Decimal(text).as_tuple().exponent)
    if not is_error:
        tolerance = max(tolerance, float(printed.uncertainty) / 4)
    quantity, recomputed = printed.quantity + "_uncertainty" * is_error, _value(printed, is_error, ())
    row = {"table": printed.table, **printed.sample._asdict(), "quantity": quantity, "printed": text}
    row |= {"recomputed": recomputed, "status": "explained", "with_cause": None, "cause": ""}
    if abs(recomputed - float(text)) <= tolerance:
        return row | {"status": "reproduced"}
    for causes in _explanations(printed, is_error):
        if abs((value := _value(printed, is_error, causes)) - float(text)) <= tolerance:
            return row | {"with_cause": value, "cause": "; ".join(causes)}
    implied = _implied_strength(printed) if quantity == "a_UV" else None
    if implied is not None and abs(implied - recomputed) <= tolerance < abs(implied - float(text)):
        return row | {"with_cause": implied, "cause": MISPRINT}
    return row | {"status": "unexplained"}


def _explanations(printed: PrintedResult, is_error: bool) -> Iterator[tuple[str, ...]]:
    """Yield the sets of causes that could bear on a number, the smallest first."""
    applies = {
        AT_174: printed.element == "Xe" and (printed.table == "6" or printed.with_solovov),
        WITHOUT_365: printed.sample == IndexSeries("Ar", "liquid", 90.0),
        WHOLE_INDEX: printed.table == "3" and (is_error or printed.with_solovov),
        SHORT_PROPAGATION: is_error and printed.quantity == "length_cm",
    }
    causes = [cause for cause, relevant in applies.items() if relevant]
    for count in range(1, len(causes) + 1):
        yield from combinations(causes, count)


def _value(printed: PrintedResult, is_error: bool, causes: tuple[str, ...]) -> float:
    """Recompute a printed value, or its error bar, with the method changed by the `causes`."""
    results = SeriesMethod(
        printed.sample,
        printed.with_solovov,
        wavelength_nm=174.0 if AT_174 in causes else None,
        dropped_nm=365.0 if WITHOUT_365 in causes else None,
        error_of_whole_index=WHOLE_INDEX in causes,
    ).results()
    value, error = results[printed.quantity]
    if SHORT_PROPAGATION in causes:
        index, index_error = results["index"]
        error = 2 * value * index_error / index
    return error if is_error else value


def _implied_strength(printed: PrintedResult) -> float | None:
    """Solve eq. 9 for a_UV with the paper's own index and a₀. The infrared term is below their digits."""
    own = {
        other.quantity: float(other.value)
        for other in printed_values()
        if other.sample == printed.sample and other.table in ("2", "3", "4", "5")
    }
    if "index" not in own:
        return None
    element = ELEMENTS[printed.element]
    return (own["index"] ** 2 - own["a0"]) * (1 - (element.resonances_nm[0] / element.scintillation_nm) ** 2)


_DRAWN = {  # a cold solid, and both phases at the triple point
    name: [IndexSeries(name, "solid", cold_K)]
    + [IndexSeries(name, phase, ELEMENTS[name].triple_point_K) for phase in ("solid", "liquid")]
    for name, cold_K in (("Ar", 20), ("Xe", 80))
}
_SPAN_NM = {"Ar": (118.0, 700.0), "Xe": (162.0, 700.0)}
_FIGURES = {2: ("Ar", "index"), 3: ("Ar", "length_cm"), 4: ("Xe", "index"), 5: ("Xe", "length_cm")}
_TABLES = {
    "2": "Sellmeier coefficients of argon",
    "3": "Sellmeier coefficients of xenon; the liquid's fit at 161.35 K includes Solovov's point",
    "4": "Argon at 128 nm",
    "5": "Solid xenon at 178 nm",
    "6": "The triple points, at 128 nm for argon and 178 nm for xenon, beside earlier work",
}
_HEADINGS = {
    "element": "Element",
    "phase": "Phase",
    "temperature_K": "T (K)",
    "a0": "a₀",
    "a_UV": "a (UV)",
    "a_IR": "a (IR)",
    "index": "n",
    "length_cm": "l (cm)",
    "earlier_calculated_index": "n, Seidel",
    "measured_index": "n, measured",
    "earlier_calculated_length_cm": "l (cm), Seidel",
    "measured_length_cm": "l (cm), measured",
}


def reproduce_paper(folder: Path) -> list[TableRow]:
    """Write Figures 1 to 5, Tables 2 to 6, `comparison.csv` and `section.json`, and return Table 6."""
    recomputed, comparison = tables(), compare()
    for number, rows in recomputed.items():
        write_csv(folder / f"table{number}.csv", rows)
    write_csv(folder / "comparison.csv", comparison)
    _draw_figures(folder)
    save_section(folder / "section.json", _section(recomputed, comparison))
    return list(recomputed["6"])


def _draw_figures(folder: Path) -> None:
    with paper_figure(folder / "figure1") as figure:
        axes, sample = figure.subplots(), _DRAWN["Xe"][-1]
        _draw_sample(axes, sample, "index", 0)
        value, error = SOLOVOV_INDEX
        at = ELEMENTS["Xe"].scintillation_nm
        axes.errorbar(at, value, error, fmt="s", color=COLOURS[1], label="Measured by Solovov et al.")
        _finish(axes, "Xe", "index")
    for number, (element, quantity) in _FIGURES.items():
        with paper_figure(folder / f"figure{number}") as figure:
            axes = figure.subplots()
            for position, sample in enumerate(_DRAWN[element]):
                _draw_sample(axes, sample, quantity, position)
            printed = {
                entry.sample: float(entry.value)
                for entry in reversed(printed_values())  # Tables 4 and 5 before Table 6
                if entry.sample in _DRAWN[element] and entry.quantity == quantity and entry.table.isdigit()
            }
            at_nm = np.full(len(printed), ELEMENTS[element].scintillation_nm)
            axes.plot(at_nm, list(printed.values()), "x", color="black", label="Printed by Grace and Nikkel")
            _finish(axes, element, quantity)


def _draw_sample(axes: Axes, sample: IndexSeries, quantity: str, position: int) -> None:
    fit, colour = SeriesMethod(sample).fit(), COLOURS[position]
    grid: Array = np.geomspace(*_SPAN_NM[sample.element], 300)
    curve, error = fit.index(grid) if quantity == "index" else length_cm(sample, fit, grid)
    label = f"{sample.phase.capitalize()} {ELEMENTS[sample.element].name}, {sample.temperature_K:g} K"
    axes.plot(grid, curve, LINES[position], color=colour, label=label)
    draw_band(axes, grid, curve, error, colour, relative=quantity != "index")
    if quantity == "index":
        source = "" if position else "Measured by Sinnock and Smith"
        axes.plot(
            fit.data.wavelength_nm, fit.data.index, MARKERS[0], color=colour, markersize=3, label=source
        )


def _finish(axes: Axes, element: str, quantity: str) -> None:
    axes.axvline(ELEMENTS[element].scintillation_nm, color=GREY, linestyle="--", linewidth=0.7)
    logarithmic_wavelengths(axes)
    axes.set_xlim(_SPAN_NM[element])
    axes.set_ylabel(INDEX_LABEL if quantity == "index" else "Rayleigh length / cm")
    axes.set_yscale("linear" if quantity == "index" else "log")
    axes.legend()


def _section(recomputed: Mapping[str, Sequence[TableRow]], comparisons: Sequence[TableRow]) -> Section:
    values = [row for row in comparisons if not row["quantity"].endswith("_uncertainty")]
    error_bars = [row for row in comparisons if row["quantity"].endswith("_uncertainty")]
    differing = [row for row in values if row["status"] != "reproduced"]
    return outlined(
        Path(__file__).with_name("section.yaml"),
        values=(len(values), tally(values)),
        error_bars=(len(error_bars), tally(error_bars)),
        argon=next(row for row in recomputed["6"] if (row["element"], row["phase"]) == ("Ar", "liquid")),
        elements=ELEMENTS,
        differing=_comparison_table("Printed values that differ", differing),
        tables=[_table(f"Table {number}. {_TABLES[number]}", rows) for number, rows in recomputed.items()],
        every=[_comparison_table("Values", values), _comparison_table("Error bars", error_bars)],
    )


def _table(caption: str, rows: Sequence[TableRow]) -> PageTable:
    def text(row: TableRow, key: str) -> str:
        error = row.get(f"{key}_uncertainty")
        return plus_minus(row[key], error) if error else cell_text(row.get(key))

    headings = {key: heading for key, heading in _HEADINGS.items() if key in rows[0]}
    return table_of(caption, [{key: text(row, key) for key in headings} for row in rows], headings)


def _comparison_table(caption: str, comparisons: Sequence[TableRow]) -> PageTable:
    rows = [
        {
            **row,
            "quantity": _HEADINGS[row["quantity"].removesuffix("_uncertainty")],
            "cause": row["cause"] and f"{row['cause']}: {row['with_cause']:.4g}",
        }
        for row in comparisons
    ]
    keys = ("element", "phase", "temperature_K")
    headings = {"table": "Table", **{key: _HEADINGS[key] for key in keys}, "quantity": "Quantity"}
    return printed_table(caption, rows, headings)
