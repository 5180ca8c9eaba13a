"""The catalogue as one self-contained page, made from its CSV file. Nothing is computed."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
from virialflow.errors import InputError, held_warnings, listed, unknown
from virialflow.files.catalogue import BETWEEN_REMARKS, CatalogueRow, read_catalogue
from virialflow.files.folders import bundled, shipped
from virialflow.files.gases import load_gas
from virialflow.files.writing import write_text
from virialflow.fitting.best import BEST_RULE
from virialflow.fitting.rows import select_rows, used_rows
from virialflow.fitting.set_table import SET_TABLE
from virialflow.gas_data import Gas
from virialflow.report import catalogue_chart
from virialflow.report.catalogue_chart import Chart, chart_of
from virialflow.report.page import templates
from virialflow.wording import counted, formula_text, rounded, unit_text

INDEX_K = 300.0  # the temperature of the values in the index
_B_FROM = {
    "measured": "measured",
    "equation of state": "from an equation of state",
    "corresponding states": "from corresponding states",
    "none": "unknown",
}


@dataclass(frozen=True)
class _Column:
    """One effect of one gas."""

    rows: dict[float, CatalogueRow]  # by the temperature
    first: CatalogueRow
    chart: Chart

    @property
    def basis(self) -> str:
        """What the values were fitted to or checked against, in a few words."""
        one, count = self.first, counted(self.first.measurements, "measurement")
        if one.role == "fitted":
            return f"fitted to {count}" if one.measurements else f"fitted to B {_B_FROM[one.pressure_data]}"
        if not one.measurements:
            return "predicted; no measurement is bundled" if one.role == "predicted" else one.role
        return f"{one.role}; compared with {count}"


@dataclass(frozen=True)
class _Entry:
    """One gas."""

    gas: Gas
    columns: dict[str, _Column]  # by the effect

    @property
    def first(self) -> CatalogueRow:
        return next(iter(self.columns.values())).first

    @property
    def temperatures_K(self) -> list[float]:
        return sorted({T for column in self.columns.values() for T in column.rows})

    @property
    def label(self) -> str:
        """The formula, with the refrigerant's number if the gas goes by that."""
        formula, number = formula_text(self.gas.molecule.formula), shipped()[self.gas.key]["refrigerant"]
        return f"{formula}, {number}" if number == self.gas.key else formula

    @property
    def names(self) -> str:
        """All by which a reader may search for it."""
        listing, molecule = shipped()[self.gas.key], self.gas.molecule
        others = listing["refrigerant"], listing["other_names"]
        return " ".join([self.gas.key, molecule.name, molecule.formula, *others]).casefold()

    @property
    def properties(self) -> str:
        kinds = {column.first.properties for column in self.columns.values()}
        return kinds.pop() if len(kinds) == 1 else "partly computed"

    @property
    def remarks(self) -> list[str]:
        """Each remark once. One that holds for several effects, but not for all, names them."""
        symbols: dict[str, list[str]] = {}
        for effect, column in self.columns.items():
            for remark in filter(None, column.first.remarks.split(BETWEEN_REMARKS)):
                symbols.setdefault(remark, []).append(EFFECTS[effect].symbol)
        return [
            f"{'All' if len(of) == len(self.columns) else listed(of)}: {remark.rstrip('.')}."
            for remark, of in symbols.items()
        ]


def write_catalogue_page(table: Path, page: Path) -> None:
    """Write the page of a catalogue's CSV file, with the names, data and sources of its bundled gases.

    The page links to the table by its name, so keep the two in one folder.
    """
    by_gas: dict[str, list[CatalogueRow]] = {}
    for row in read_catalogue(table):
        by_gas.setdefault(row.gas, []).append(row)
    entries = [_entry(gas, rows) for gas, rows in by_gas.items()]
    used = {row.set for rows in by_gas.values() for row in rows}
    environment = templates()
    environment.filters |= {"unit": unit_text, "with_uncertainty": _with_uncertainty, "counted": counted}
    text = environment.get_template("catalogue.html").render(
        entries=entries,
        effects={name: EFFECTS[name] for name in FIVE_EFFECTS},
        wavelengths_nm=sorted({nm for rows in by_gas.values() for row in rows if (nm := row.wavelength_nm)}),
        sets=[*(one.description for name, one in SET_TABLE.items() if name in used), BEST_RULE],
        table=table.name,
        index_K=INDEX_K,
        b_from=_B_FROM,
        frame=catalogue_chart,
    )
    write_text(page, text)


def _entry(key: str, rows: Sequence[CatalogueRow]) -> _Entry:
    if key not in shipped():
        raise InputError(f"the catalogue has an {unknown('gas', key, shipped())}")
    with held_warnings():
        gas = load_gas(bundled("molecules") / key)
        measured = select_rows(gas)
    columns = {}
    for effect in FIVE_EFFECTS:
        if own := [row for row in rows if row.effect == effect]:
            data = [row.measurement for row in used_rows(measured, [effect])]
            rising = sorted(own, key=lambda row: row.temperature_K)
            columns[effect] = _Column({row.temperature_K: row for row in own}, own[0], chart_of(rising, data))
    return _Entry(gas, columns)


def _with_uncertainty(row: CatalogueRow) -> tuple[str, str]:
    """Return the value and the uncertainty as two texts, which the table aligns on the ± between them."""
    value, error = (f"{Decimal(text):f}" for text in rounded(row.value, row.uncertainty or 0.0))
    return value.replace("-", "−"), error if row.uncertainty else ""
