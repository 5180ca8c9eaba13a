"""A mixture of any number of gases in the workflow, and what it shares with a pair."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Literal

from virialflow import limits
from virialflow.errors import InputError, held_warnings, warn
from virialflow.gas.compositions import AIR, mole_fractions

if TYPE_CHECKING:
    from virialflow.arrays import Array
    from virialflow.fitting.results import GasFit
    from virialflow.gas.components import Component
    from virialflow.gas.fluid import Fluid
    from virialflow.gas.results import Results
    from virialflow.gas_data import Gas


@dataclass(frozen=True)
class MixtureOptions:
    """One mixture: each gas with its mole fraction, or `air`."""

    __pydantic_config__: ClassVar = {"extra": "forbid"}

    gases: dict[str, float] | Literal["air"]
    name: str = ""  # of its folder and its section; by default that of its gases
    sets: tuple[str, ...] = ("best",)  # each is taken for every gas
    temperature_range_K: tuple[float, float] = (250.0, 500.0)
    points: int = 26
    wavelength_nm: float | None = None

    def __post_init__(self) -> None:
        if len(self.fractions) < 2:
            raise InputError("a mixture needs at least two gases")
        check_curves(
            self.name or " with ".join(self.fractions), self.sets, self.temperature_range_K, self.points
        )

    @property
    def fractions(self) -> dict[str, float]:
        """The mole fraction of each gas."""
        given = AIR if isinstance(self.gases, str) else self.gases
        return dict(zip(given, mole_fractions(list(given.values())), strict=True))


def check_curves(name: str, sets: Sequence[str], range_K: tuple[float, float], points: int) -> None:
    """Refuse the options that pairs and mixtures share, if they are faulty."""
    coldest, hottest = limits.TEMPERATURE_RANGE_K
    if not sets:
        raise InputError(f"{name}: sets must name at least one parameter set")
    if not coldest <= range_K[0] < range_K[1] <= hottest:
        raise InputError(f"{name}: the temperatures must rise, within {coldest:g} to {hottest:g} K")
    if not 2 <= points <= limits.TEMPERATURES:
        raise InputError(f"{name}: points must be from 2 to {limits.TEMPERATURES:,}")


def run_mixture(
    gases: "Sequence[Gas]",
    fit_folders: Sequence[Path],
    options: MixtureOptions,
    folder: Path,
    extra_sets: Collection[str] = ("extended", "reference"),
) -> None:
    """Read each gas's `fit.json`; write `coefficients.csv`, `figures/` and `section.json`."""
    import numpy as np

    from virialflow.api.mixtures import best_binary
    from virialflow.files import fits
    from virialflow.files.writing import write_csv
    from virialflow.gas.binary import unfitted_binary
    from virialflow.gas.fluid import Fluid
    from virialflow.gas.results import COLUMNS
    from virialflow.report.document import save_section
    from virialflow.report.pairs import mixture_section

    saved = [fits.read_fit(path / fits.FIT) for path in fit_folders]
    temperatures = np.linspace(*options.temperature_range_K, options.points)
    label = options.name or ("air" if options.gases == "air" else "")
    curves = []
    with held_warnings(warn) as notes:
        for name, components in each_set(gases, saved, options.sets, extra_sets):
            binaries = {
                (i, j): best_binary(first, second) if name == "best" else unfitted_binary(first, second)
                for (i, first), (j, second) in combinations(enumerate(components), 2)
            }
            fluid = Fluid(components, tuple(options.fractions.values()), binaries, label)
            curves.append((fluid, five_effects(fluid, saved, temperatures, options.wavelength_nm)))
    write_csv(folder / "coefficients.csv", [row for _, one in curves for row in one.rows()], COLUMNS)
    title = label or " + ".join(gas.key for gas in gases)
    save_section(folder / "section.json", mixture_section(folder, title, curves, notes))


def each_set(
    gases: "Sequence[Gas]", saved: "Sequence[GasFit]", names: Sequence[str], extra_sets: Collection[str]
) -> "Iterator[tuple[str, tuple[Component, ...]]]":
    """Yield the name of each set that all the gases have, and the gases with it.

    A set that `best` stands for comes once, as `best`: results name the set, and would hold it twice.
    """
    from virialflow.gas.components import BEST, resolve_set

    resolved = {}
    for name in dict.fromkeys(names):
        components = []
        for gas, fit in zip(gases, saved, strict=True):
            try:
                components.append(resolve_set(gas, name, fit, extra_sets))
            except InputError:
                warn(f"{gas.key} has no set {name!r}, so that set is left out")
        if len(components) == len(gases):
            resolved[name] = tuple(components)
    best = {one.set_name for one in resolved.get(BEST, ())}
    yield from ((name, each) for name, each in resolved.items() if name == BEST or best != {name})


def five_effects(
    fluid: "Fluid", saved: "Sequence[GasFit]", temperatures_K: "Array", wavelength_nm: float | None
) -> "Results":
    """Return those of the five coefficients that a fluid allows, to the finest tolerance of its fits."""
    from virialflow.effects.entries import FIVE_EFFECTS
    from virialflow.gas import coefficients
    from virialflow.gas.results import Results

    nm = coefficients.wavelength_for(fluid, wavelength_nm)
    requests = coefficients.computable(fluid, coefficients.requests_at(FIVE_EFFECTS, temperatures_K, nm))
    tolerance = coefficients.tolerance_of(fluid, min(fit.options.tolerance for fit in saved))
    return Results({one.effect: one for one in coefficients.coefficients_of(fluid, requests, tolerance)})
