"""Everything that is known about a gas before it is fitted."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from virialflow.display import Displayable
from virialflow.effects.entries import EFFECTS, effect_named
from virialflow.errors import InputError
from virialflow.molecule.assumed import AssumedUncertainties
from virialflow.molecule.atoms import Atoms
from virialflow.molecule.properties import Molecule
from virialflow.molecule.saturation import Saturation
from virialflow.potentials.base import Potential
from virialflow.sets import ParameterSet
from virialflow.wording import axis_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ESTIMATED = "estimated"  # the status of a row from an equation of state or a correlation: no measurement
SUPERSEDED = "superseded"  # of an estimate that has given way to measurements
USABLE_STATUSES = ("ok", "corrected", ESTIMATED)


@dataclass(frozen=True)
class Measurement:
    """One measured coefficient. The value and its standard uncertainty are in the effect's unit."""

    effect: str
    temperature_K: float | None
    value: float
    uncertainty: float | None = None
    wavelength_nm: float | None = None
    source: str = ""
    table: str = ""
    status: str = "ok"  # a row whose status is not in USABLE_STATUSES is carried along, excluded
    note: str = ""
    place: str = field(default="", compare=False)  # the file's name and the line, for messages
    mole_fraction: float | None = None  # of the second gas, if the value is that of a mixture


def origin_of(rows: Iterable[Measurement]) -> str:
    """Return the words for some rows in a legend, so that no estimate passes for a measurement."""
    words = {ESTIMATED if row.status in (ESTIMATED, SUPERSEDED) else "measured" for row in rows}
    return " or ".join(sorted(words, reverse=True))


@dataclass(frozen=True)
class Variation:
    """One step of a sensitivity analysis: the molecule with one property raised by its uncertainty."""

    name: str
    molecule: Molecule


@dataclass(frozen=True, repr=False)
class Gas(Displayable):
    """A molecule with its given parameter sets and its measurements.

    `to_frame()` lists the measurements, and `plot(ax, effect="pressure")` draws the usable ones of an effect.
    """

    key: str  # the name of its folder, and the `gas` column of every result
    molecule: Molecule
    measurements: tuple[Measurement, ...] = ()
    parameter_sets: Mapping[str, ParameterSet | Potential] = field(default_factory=dict)
    fit_bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # by parameter
    variations: tuple[Variation, ...] = ()
    provenance: Mapping[str, str] = field(default_factory=dict)  # the source of each property and set
    citations: Mapping[str, str] = field(default_factory=dict)  # the full reference of each source
    note: str = ""
    bundled_data: bool = field(default=False, compare=False)  # if so, rows left out are noted, not warned of
    atoms: Atoms | None = None  # from the folder's atoms.yaml, for the set `atoms`
    default_set: str = ""  # the set that serves where none is named, if the molecule file says
    caveat: str = ""  # a limit of the molecule, such as a rigid conformer, which results repeat
    saturation: Saturation | None = None  # the vapour pressure, if the molecule file gives it
    assumed: AssumedUncertainties = field(default_factory=AssumedUncertainties)  # where none is stated

    @property
    def assumed_variations(self) -> tuple[Variation, ...]:
        """The variations by assumed uncertainties, which enter the first virial coefficients only."""
        varied = self.assumed.varied(self.molecule)
        return tuple(Variation(f"{name} (assumed)", molecule) for name, molecule in varied.items())

    @property
    def sets(self) -> dict[str, ParameterSet]:
        """The gas's own sets by name. `parameter_sets` holds them as given, where a potential may be bare."""
        return {name: ParameterSet.of(given) for name, given in self.parameter_sets.items()}

    def has_measured(self, effect: str) -> bool:
        """Whether an effect has a usable row that was measured, and is not just an estimate."""
        statuses = {one.status for one in self.measurements if one.effect == effect}
        return bool(statuses & {*USABLE_STATUSES} - {ESTIMATED})

    def rows(self) -> list[dict[str, Any]]:
        """Return a row for each measurement."""
        return [{"gas": self.key, **vars(one), "unit": EFFECTS[one.effect].unit} for one in self.measurements]

    def _title(self) -> str:
        sets = ", ".join(self.parameter_sets) or "none"
        return f"{self.key}, {len(self.measurements)} measurements, sets: {sets}"

    def _draw(self, axes: "Axes", /, effect: str = "pressure") -> None:
        entry = effect_named(effect)
        usable = [one for one in self.measurements if one.effect == effect and one.status in USABLE_STATUSES]
        points = [(one.temperature_K, one.value, one.uncertainty or 0) for one in usable if one.temperature_K]
        if not points:
            raise InputError(f"{self.key} has no usable {effect} rows to draw")
        temperatures, values, errors = zip(*points, strict=True)
        axes.errorbar(temperatures, values, errors, fmt="o", color="0.2", ms=4, lw=1, label=origin_of(usable))
        axes.set(xlabel=axis_label("T", "K"), ylabel=axis_label(entry.symbol, entry.unit))
