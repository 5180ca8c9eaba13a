"""The rows of a table as measurements, in kelvin, nanometres and each effect's own unit."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from virialflow import limits
from virialflow.effects.entries import DEFAULT_EFFECT, EFFECTS, MEASURABLE
from virialflow.errors import InputError, unknown
from virialflow.files import units
from virialflow.files.measurements.columns import (
    ValueColumn,
    column_for,
    positional_columns,
    require_temperature,
    value_columns,
)
from virialflow.files.measurements.names import mapping_hint, role
from virialflow.files.measurements.plausibility import check_plausible
from virialflow.files.measurements.rows import (
    coefficients_by_row,
    fraction_columns,
    mole_fractions,
    of_gas,
    pure_rows,
    rows_of,
)
from virialflow.files.tables import Column, Line, Source, Table, line_list, read_table, refuse_if_most_lost
from virialflow.files.tables.cells import UNCALCULATED
from virialflow.files.text import is_empty, is_number
from virialflow.gas_data import USABLE_STATUSES, Gas, Measurement

EXCLUDED_STATUSES = ("doubtful", "duplicate", "excluded")

_LABELS = ("effect", "unit", "source", "table", "status", "note")
_USE = ("use", "used", "include", "included", "valid", "keep", "accepted")
_OMIT = ("exclude", "excluded", "reject", "rejected", "outlier", "omit", "skip", "ignore")
_YES, _NO = ("1", "y", "yes", "true", "x"), ("0", "n", "no", "false")
_FLAGS = dict.fromkeys(_USE, _NO) | dict.fromkeys(_OMIT, _YES)  # columns, and the cells that exclude a row


@dataclass(frozen=True)
class ReadOptions:
    """What a table of measurements leaves unsaid. Apart from `columns`, what the table itself says wins.

    Parameters
    ----------
    temperature_unit : str, optional
        K, C or F.
    value_unit : str, optional
        The unit of the coefficient and of its uncertainty, such as ``"dm3/mol"``.
    effect : str, optional
        The effect of values whose heading names none.
    wavelength_nm : float, optional
        The wavelength, in nm, of optical rows that give none.
    sheet : str, optional
        The sheet of a workbook.
    columns : dict, optional
        New headings for columns, each by its old heading or its number from 1. A new heading may have a
        unit. ``"ignore"`` leaves a column out.

    Examples
    --------
    >>> options = ReadOptions(temperature_unit="C", columns={"Bvir": "B (L/mol)", "spread": "u(B)"})
    """

    temperature_unit: str | None = None
    value_unit: str | None = None
    effect: str | None = None
    wavelength_nm: float | None = None
    sheet: str | None = None
    columns: dict[str | int, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if self.effect is not None and self.effect not in MEASURABLE:
            raise InputError(unknown("effect", self.effect, MEASURABLE))
        if self.temperature_unit is not None:
            units.to_kelvin(0, self.temperature_unit)
        if not isinstance(self.columns, dict) or set(map(type, self.columns.values())) - {str}:
            raise InputError("columns must give each heading a new one, such as {'Bvir': 'B'}")

    @property
    def headings(self) -> dict[str | int, str]:
        """The new heading of each of `columns`. An effect's name stands for its usual heading."""
        usual = {name: effect.columns[0] for name, effect in MEASURABLE.items()}
        return {old: usual.get(new, new) for old, new in self.columns.items()}


def read_measurements(
    path: Source,
    options: ReadOptions | None = None,
    *,
    gas: Gas | None = None,
    pair: tuple[Gas, Gas] | None = None,
) -> tuple[Measurement, ...]:
    """Return the rows of a file or a DataFrame, in kelvin, nanometres and each effect's own unit.

    With `gas`, a table of several gases gives that gas's rows, and the values are checked against the
    molecule's size. Without it, the table may hold cross coefficients, headed B12. With `pair`, it may
    also hold the values of a mixture, whose rows then have the mole fraction of the second gas.
    """
    options = options or ReadOptions()
    table = read_table(path, role, sheet=options.sheet, headings=options.headings)
    reader = _Reader(table, options, [gas] if gas else pair or [])
    rows = reader.measurements()
    reader.report()
    check_plausible(table.name, rows, gas.molecule if gas else None)
    return rows


class _Reader:
    """Turns rows into measurements, and gathers what it assumes so as to say each thing once."""

    def __init__(self, table: Table, options: ReadOptions, gases: Sequence[Gas]) -> None:
        self.options, self.gases = options, gases
        self.file_name = Path(table.name).name
        self.assumed: dict[str, None] = {}
        self.lines: dict[tuple[str, str], list[int]] = defaultdict(list)  # by kind and sentence
        self.fractions = fraction_columns(table, gases)
        taken = [fraction.column for fraction in self.fractions]
        columns = tuple(of_gas(column, gases) for column in table.columns if column not in taken)
        self.table = table = replace(table, columns=columns)
        if table.has_header:
            self.temperature = require_temperature(table)
            self.values = value_columns(table, self.temperature, len(gases) == 1, options.effect)
        else:
            self.temperature, value = positional_columns(table)
            self.values = [value]
        self.wavelength = column_for(table, "wavelength")
        self.labels = {label: column for label in _LABELS if (column := column_for(table, label))}
        self.kinds = coefficients_by_row(table, pure=len(gases) == 1)
        self.flags = [column for column in table.columns if column.key in _FLAGS]

    def measurements(self) -> tuple[Measurement, ...]:
        rows, fractions = self._rows()
        measurements, lost, kept = list[Measurement](), list(self.table.lost), 0
        for row in rows:
            fraction = fractions.get(row.number)
            read = [one for value in self.values if (one := self._measurement(row, value, fraction))]
            if not read:
                self._gather(row, "has no value on {}, left out", "left out")
            if any(one.temperature_K or one.status not in USABLE_STATUSES for one in read):
                kept += 1
            elif read or self._is_shifted(row):
                lost.append(row.number)
            measurements += read
        refuse_if_most_lost(self.table.name, lost, kept)
        return tuple(measurements)

    def report(self) -> None:
        said = []
        if not self.table.has_header:
            rest = ", value and uncertainty" if self.values[0].uncertainty else " and value"
            said.append(f"has no header, so its columns were read as temperature{rest}")
        if self.assumed:
            said.append(f"assumed {', '.join(self.assumed)}")
        if said:
            self.table.warn("; ".join(said))
        if not self.table.rows:
            self.table.warn("has a header but no rows", "left out")
        for (kind, message), lines in self.lines.items():
            self.table.warn(message.replace("{}", line_list(sorted(set(lines))), 1), kind)

    def _gather(self, row: Line, sentence: str, kind: str = "assumed") -> None:
        """Keep a warning until `report`, which puts all the lines that got it in place of its {}."""
        self.lines[kind, sentence].append(row.number)

    def _rows(self) -> tuple[list[Line], dict[int, float]]:
        """Return the rows to read and, if they are those of a mixture, the mole fraction on each line."""
        table, value = self.table, self.values[0]
        rows = rows_of(table, self.gases)
        rows = [row for row in rows if row.number in self.kinds or not self.kinds]
        if value.of == "cross":
            return rows, {}
        if len(self.gases) == 2 and self.fractions:
            fractions = mole_fractions(table, rows, self.fractions, self.gases)
            return [row for row in rows if row.number in fractions], fractions
        rows = pure_rows(table, rows, self.fractions, self.gases[0] if self.gases else None)
        if value.of:
            raise table.error(
                f"{value.column.label} is the coefficient of a mixture, and needs a column of "
                f"mole fractions, such as x(Ar){mapping_hint('B12', value.column.header)}"
            )
        if len(self.gases) == 2 and not column_for(table, "partner") and not self.kinds:
            self.assumed["that the values are B12, since no column gives a mixture's mole fractions"] = None
        return rows, {}

    def _is_shifted(self, row: Line) -> bool:
        """Whether a row without a value has lost it, and does not just leave it blank."""
        errors = [value.uncertainty.column for value in self.values if value.uncertainty]
        unnamed = [
            column for column in self.table.columns if not column.header and column != self.temperature
        ]
        is_cut_short = row.number in self.table.short and self.table.delimiter != "\t"
        return is_cut_short or any(is_number(row.cells[column.index]) for column in errors + unnamed)

    def _label(self, row: Line, label: str, column: Column) -> str:
        if label in ("source", "table", "note") and row.cells[column.index] == UNCALCULATED:
            self._gather(row, f"the {label} on {{}} is a formula that was never calculated", "left out")
            return ""
        return self.table.text(row, column)

    def _measurement(self, row: Line, source: ValueColumn, fraction: float | None) -> Measurement | None:
        table = self.table
        value, inline, unit = table.written(row, source.column)
        if value is None:
            return None
        temperature, _, temperature_unit = table.written(row, self.temperature)
        wavelength = table.written(row, self.wavelength) if self.wavelength else (None, None, "")
        error, error_unit = source.uncertainty.read(table, row) if source.uncertainty else (None, "")
        labels = defaultdict(str, {label: self._label(row, label, c) for label, c in self.labels.items()})
        try:
            effect = self._effect(labels["effect"].casefold() or self.kinds.get(row.number, source.effect))
            factor = self._factor(effect, self._unit(labels["unit"], unit, source.column, effect))
            if error is not None and inline is not None:
                raise InputError("the uncertainty is given twice, with the value and in a column")
            if error is not None:
                error *= self._error_factor(source, error_unit, effect, factor, value)
            measurement = Measurement(
                effect=effect,
                temperature_K=self._kelvin(temperature, temperature_unit),
                value=units.rounded(value * factor) + 0.0,
                uncertainty=self._uncertainty(row, error if inline is None else inline * factor),
                wavelength_nm=self._nanometres(wavelength[0], wavelength[2])
                if EFFECTS[effect].optical
                else None,
                source=labels["source"] or self.file_name,
                table=labels["table"],
                status=self._status(row, labels["status"].casefold()),
                note=labels["note"],
                place=f"{self.file_name}, line {row.number}",
                mole_fraction=fraction,
            )
        except InputError as cause:
            raise InputError(f"{table.place(row)}: {cause}") from None
        if measurement.status in USABLE_STATUSES and temperature is None:
            self._gather(row, "has no temperature on {}, which cannot be fitted", "left out")
        return measurement

    def _setting(self, stated: str, option: str | None, default: str, assumption: str) -> str:
        """Return what the file states, or else the option, or else the default as an assumption."""
        if not stated and not option:
            self.assumed[assumption] = None
        return stated or option or default

    def _effect(self, stated: str) -> str:
        effect = self._setting(stated, self.options.effect, DEFAULT_EFFECT, f"the effect {DEFAULT_EFFECT!r}")
        if effect not in MEASURABLE:
            raise InputError(unknown("effect", effect, MEASURABLE))
        return effect

    def _status(self, row: Line, status: str) -> str:
        if status and status not in (*USABLE_STATUSES, *EXCLUDED_STATUSES):
            message = (
                f"the status on {{}} is {status!r}; only 'ok', 'corrected' and 'estimated' rows are used"
            )
            self._gather(row, message, "left out")
        for column in self.flags:
            if row.cells[column.index].casefold() in _FLAGS[column.key]:
                self._gather(row, f"excluded {{}}, as the column {column.label} says", "left out")
                return "excluded"
        return status or "ok"

    def _unit(self, in_row: str, stated: str, column: Column, effect: str) -> str:
        in_row = "" if is_empty(in_row) else in_row
        if in_row and stated and self._factor(effect, in_row) != self._factor(effect, stated):
            raise InputError(f"the unit is {in_row!r} in the row, but {stated!r} in the header")
        if abs(column.scale) != 1 and not (in_row or stated or self.options.value_unit):
            raise InputError(f"{column.label} has a power of ten but no unit; add the unit")
        own = EFFECTS[effect].unit
        if column.key[1:] == "virial" and " " not in column.name:  # CoolProp's names, for values in SI units
            own = own.replace("cm", "m")
        return self._setting(in_row or stated, self.options.value_unit, own, f"values in {own}")

    def _factor(self, effect: str, unit: str) -> float:
        if "am" in unit.casefold() and re.search(r"(?i)\bam(?:agat|g|\b)", unit):
            self.assumed["the ideal gas's amagat, 22414 cm3/mol, and the series Z = 1 + Bρ + …"] = None
        mass = self.gases[0].molecule.molar_mass_g_mol if len(self.gases) == 1 else None
        return units.effect_factor(effect, unit, mass)

    def _kelvin(self, temperature: float | None, unit: str) -> float | None:
        if temperature is None:
            return None
        unit = self._setting(unit, self.options.temperature_unit, "K", "temperatures in K")
        kelvin = units.to_kelvin(temperature, unit)
        low, high = limits.TEMPERATURE_RANGE_K
        if not low <= kelvin <= high:
            hint = "; if the column is in Celsius, head it 'T (°C)'" * (-273 < temperature == kelvin < low)
            raise InputError(
                f"the temperature is {kelvin:g} K, but must lie between {low:g} and {high:g}{hint}"
            )
        return kelvin

    def _nanometres(self, wavelength: float | None, unit: str) -> float | None:
        if wavelength is not None:
            unit = self._setting(unit, None, "nm", "wavelengths in nm")
            wavelength = units.LENGTH.convert(wavelength, unit, "nm")
        else:
            wavelength = self.options.wavelength_nm
        if wavelength is not None:
            limits.require_within(wavelength, limits.WAVELENGTH_RANGE_NM, "the wavelength", "nm")
        return wavelength

    def _error_factor(
        self, source: ValueColumn, unit: str, effect: str, factor: float, value: float
    ) -> float:
        """Return what turns an uncertainty into the effect's unit. Its own is by default the value's."""
        assert source.uncertainty is not None
        if source.uncertainty.relative or unit == "%":
            return factor * abs(value) * units.RATIO.size(unit or "1")
        if unit:
            return self._factor(effect, unit)
        return factor * (abs(source.column.scale) if abs(source.uncertainty.column.scale) == 1 else 1)

    def _uncertainty(self, row: Line, error: float | None) -> float | None:
        if error is not None and error < 0:
            self._gather(row, "took the magnitude of the negative uncertainty on {}")
        if error == 0:
            self._gather(row, "an uncertainty of zero on {} was read as none given")
        return units.rounded(abs(error)) if error else None
