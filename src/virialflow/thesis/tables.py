"""The ledger, and the result tables of chapter 8 as rows, as text for reading and as LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from string import Template

from virialflow.effects.entries import EFFECTS
from virialflow.files.writing import TableRow
from virialflow.gas_data import Gas, Measurement
from virialflow.report.printed import like_printed
from virialflow.thesis.ledger import LedgerEntry
from virialflow.thesis.printed import DATA, measured_at

_LATEX_QUANTITIES = {
    "pressure": r"$B(T)$ in cm$^3$\,mol$^{-1}$",
    "dielectric": r"$B_\varepsilon$ in cm$^6$\,mol$^{-2}$",
    "refractivity": r"$B_\mathrm{R}$ in cm$^6$\,mol$^{-2}$",
    "kerr": r"$B_\mathrm{K}$ in $10^{-30}$\,C$^2$\,m$^8$\,J$^{-2}$\,mol$^{-2}$",
    "scattering": r"$B_\rho$ in cm$^3$\,mol$^{-1}$",
}
_LATEX_WORDS = {
    "T / K": "$T$ / K",
    "λ / nm": r"$\lambda$ / nm",
    "S": r"$\mathcal{S}_\rho$",
    "Bprime": r"$B'_\rho$",
    "2B": "$2B$",
    "G": "$G$",
}
_LATEX_SYMBOLS = {"mu": r"\mu", "theta": r"\theta", "alpha": r"\alpha", "beta": r"\beta", "A": r"\mathcal{A}"}
_TEXT_COLUMNS = ("Term", "Status")


def ledger_row(entry: LedgerEntry) -> TableRow:
    """Return the row of `ledger.csv`. Only an explained value has a `cause`."""
    causes, is_explained = "; ".join(entry.causes), entry.status == "explained"
    return asdict(entry.row) | {
        "as_computed": entry.as_computed,
        "converged": entry.converged,
        "status": entry.status,
        "cause": causes if is_explained else "",
        "with_causes": entry.with_causes,
        "implied": entry.implied,
        "partial_cause": "" if is_explained else causes,
        "group": entry.group,
        "converged_error": entry.converged_error,
        "unit": EFFECTS[entry.row.effect].unit,
    }


@dataclass(frozen=True)
class ResultTable:
    """The entries of one table of the thesis, which holds one effect of one gas."""

    number: str
    gas: Gas
    entries: Sequence[LedgerEntry]

    @property
    def effect(self) -> str:
        """The effect."""
        return self.entries[0].row.effect

    @property
    def has_terms(self) -> bool:
        """Whether the table breaks a coefficient down."""
        return any(entry.row.term != "total" for entry in self.entries)

    def measured(self, entry: LedgerEntry) -> list[Measurement]:
        """Return the measurements to set beside a total."""
        return measured_at(self.gas, entry.row.point) if entry.row.term == "total" else []

    def rows(self) -> list[TableRow]:
        """Return the ledger's rows, each total with its measurements."""
        return [
            {
                **ledger_row(entry),
                "measured": "; ".join(f"{m.source}: {_with_error(m)}" for m in self.measured(entry)),
            }
            for entry in self.entries
        ]

    def columns(self) -> dict[str, list[str]]:
        """Return the columns for reading, by heading. The measurements of one cell are a line each."""
        entries = self.entries
        columns: dict[str, list[str]] = {
            "Set": [str(entry.row.parameter_set) for entry in entries],
            "T / K": [str(entry.row.temperature_K) for entry in entries],
            "λ / nm": [str(entry.row.wavelength_nm or "") for entry in entries],
            "Term": [entry.row.term * self.has_terms for entry in entries],
            "Measured": ["\n".join(map(_with_error, self.measured(entry))) for entry in entries],
            "Printed": [f"{entry.row.printed:f}" for entry in entries],
            "Her method": [like_printed(entry.as_computed, entry.row.printed) for entry in entries],
            "Converged": [like_printed(entry.converged, entry.row.printed) for entry in entries],
            "Status": [entry.status for entry in entries],
        }
        return {heading: cells for heading, cells in columns.items() if any(cells)}

    def latex(self) -> str:
        """Return a `longtable` that needs the packages longtable and booktabs."""
        columns = self.columns()
        quantity = _LATEX_QUANTITIES[self.effect]
        caption = f"Table {self.number} of Hohls (1997), {self.gas.molecule.name}: {quantity}."
        if self.effect == "scattering" and self.has_terms:
            caption += r" All rows but the total are divided by $\rho_0 (1 - 4\rho_0/3)$."
        rows = (" & ".join(map(_latex_cell, columns, row)) for row in zip(*columns.values(), strict=True))
        return _template("table.tex").substitute(
            alignment="".join("l" if heading in _TEXT_COLUMNS else "r" for heading in columns),
            caption=caption,
            header=" & ".join(_LATEX_WORDS.get(heading, heading) for heading in columns),
            body=" \\\\\n".join(rows),
        )


def latex_document(tables: Sequence[ResultTable]) -> str:
    """Return a document that sets the tables from the files beside it."""
    inputs = "\n".join(rf"\input{{table_{table.number}.tex}}" for table in tables)
    return _template("all.tex").substitute(inputs=inputs)


def _template(name: str) -> Template:
    return Template((DATA / name).read_text(encoding="utf-8"))


def _with_error(measured: Measurement) -> str:
    return f"{measured.value:g}" + (f" ± {measured.uncertainty:g}" if measured.uncertainty else "")


def _latex_cell(heading: str, text: str) -> str:
    if heading == "Term" and (factors := re.findall(r"([A-Za-z]+)(\d)", text)):
        return (
            "$" + "".join(f"{_LATEX_SYMBOLS.get(symbol, symbol)}_{count}" for symbol, count in factors) + "$"
        )
    if heading in _TEXT_COLUMNS:
        return _LATEX_WORDS.get(text, text)
    numbers = [f"${line}$" for line in text.replace("±", r"\pm").splitlines()]
    if len(numbers) > 1:
        return r"\begin{tabular}[t]{@{}r@{}}" + r" \\ ".join(numbers) + r"\end{tabular}"
    return "".join(numbers)
