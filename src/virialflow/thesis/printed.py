"""What the thesis prints, model-transcribed from a scan: its gases, measurements and 902 calculated values.

The gases and the measurements are the thesis's own, whatever has since been corrected in the bundled ones.
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from virialflow.errors import InputError, unknown
from virialflow.files.gases import load_gas
from virialflow.files.records import bundled_records
from virialflow.gas_data import Gas, Measurement
from virialflow.thesis import GASES

DATA = Path(__file__).parent / "data"
RELATIVE_TOLERANCE = 0.02
PRESSURE_TOLERANCE = 2.0  # cm³/mol


class ThesisPoint(NamedTuple):
    """One coefficient of one gas. The parameter sets are numbered as in the thesis."""

    gas: str
    parameter_set: int
    effect: str
    temperature_K: float
    wavelength_nm: float | None


ThesisValues = dict[ThesisPoint, dict[str, float]]  # by the thesis's label of a term or a sum


@dataclass(frozen=True, kw_only=True)
class PrintedValue:
    """One printed value. Its numbers keep the digits with which they are printed."""

    table: str
    gas: str
    parameter_set: int
    effect: str
    term: str
    temperature_K: Decimal
    wavelength_nm: Decimal | None = None
    printed: Decimal
    note: str = ""

    @property
    def point(self) -> ThesisPoint:
        """The coefficient of which this is the total or a part."""
        wavelength_nm = None if self.wavelength_nm is None else float(self.wavelength_nm)
        return ThesisPoint(
            self.gas, self.parameter_set, self.effect, float(self.temperature_K), wavelength_nm
        )

    @property
    def tolerance(self) -> float:
        """The largest of 2 %, half a unit of the last digit and, for B(T), 2 cm³/mol."""
        return max(
            RELATIVE_TOLERANCE * abs(float(self.printed)),
            0.5 * 10.0 ** int(self.printed.as_tuple().exponent),
            PRESSURE_TOLERANCE if self.effect == "pressure" else 0.0,
        )

    def agrees_with(self, value: float) -> bool:
        """Return whether a value lies within the tolerance."""
        return abs(value - float(self.printed)) <= self.tolerance


@cache
def printed_values() -> tuple[PrintedValue, ...]:
    """Return all the printed values, in the order of the thesis."""
    return bundled_records(DATA / "printed_values.csv", PrintedValue)


def thesis_gas(name: str) -> Gas:
    """Return a gas with the properties, the parameter sets and the measurements that the thesis gives it."""
    if name not in GASES:
        raise InputError(unknown("gas of the thesis", name, GASES))
    gas = load_gas(DATA / "molecules" / f"{name}.yaml", measurements=False)
    return replace(gas, measurements=bundled_records(DATA / "measured_values.csv", Measurement, gas=name))


def measured_at(gas: Gas, point: ThesisPoint) -> list[Measurement]:
    """Return the measurements at a point, allowing for the rounding of its temperature and wavelength."""
    return [
        row
        for row in gas.measurements
        if row.effect == point.effect
        and abs((row.temperature_K or 0) - point.temperature_K) <= 0.25
        and abs((row.wavelength_nm or 0) - (point.wavelength_nm or 0)) <= 1
    ]
