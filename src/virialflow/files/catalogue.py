"""The catalogue as a CSV file: one row for each gas, effect and temperature."""

import csv
import io
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Literal

from virialflow.effects.entries import FIVE_EFFECTS
from virialflow.errors import InputError, unknown
from virialflow.files.records import build
from virialflow.files.text import read_text
from virialflow.files.writing import unguarded, write_csv
from virialflow.files.yaml_text import Place, Saved

Role = Literal["fitted", "calibrated", "predicted"]
PressureData = Literal["measured", "equation of state", "corresponding states", "none"]
Properties = Literal["measured", "partly computed", "computed"]
BETWEEN_REMARKS = " | "


@dataclass(frozen=True, kw_only=True)
class CatalogueRow:
    """One value, with what it rests on. `docs/catalogue.md` explains the columns."""

    gas: str
    effect: str
    temperature_K: float
    wavelength_nm: float | None = None
    value: float
    uncertainty: float | None = None
    unit: str
    set: str
    role: Role
    pressure_data: PressureData
    properties: Properties
    measurements: int  # of this effect, without estimates
    missed: bool  # the set does not explain the effect's data
    extrapolated: bool
    remarks: str = ""  # on all the effect's rows, but written only in the first

    def __post_init__(self) -> None:
        if self.effect not in FIVE_EFFECTS:
            raise InputError(unknown("effect", self.effect, FIVE_EFFECTS))


def write_catalogue(path: Path, rows: Iterable[CatalogueRow]) -> None:
    """Write the rows of one gas, or of all."""
    write_csv(path, [asdict(row) for row in rows], [one.name for one in fields(CatalogueRow)])


def read_catalogue(path: Path) -> list[CatalogueRow]:
    """Read what `write_catalogue` wrote."""
    reader, rows = csv.DictReader(io.StringIO(read_text(path))), []
    try:
        for cells in reader:
            place = Place(Saved(Path(f"{path}, line {reader.line_num}")))
            if None in cells or None in cells.values():
                raise InputError(f"{place}: does not have one cell for each heading")
            rows.append(build(CatalogueRow, {k: unguarded(cell) for k, cell in cells.items() if cell}, place))
    except csv.Error as error:
        raise InputError(f"{path}: is not valid CSV: {error}") from error
    if not rows:
        raise InputError(f"{path}: has no rows; `virialflow run catalogue` makes the catalogue")
    return rows
