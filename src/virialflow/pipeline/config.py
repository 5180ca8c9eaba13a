"""The workflow's config. `config/README.md` explains each option."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal

from virialflow import limits
from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
from virialflow.errors import InputError, held_warnings, unknown, warn
from virialflow.files.config import Layers, merged
from virialflow.files.describe import Description, describe_gas
from virialflow.files.folders import measurement_files, shipped
from virialflow.files.measurements import ReadOptions
from virialflow.files.sets import read_set
from virialflow.fitting.options import FitOptions
from virialflow.fitting.set_table import BASIC_SETS, BEST, EXTRA_SETS
from virialflow.gas.compositions import AIR, mole_fractions
from virialflow.potentials.plausibility import warn_of_other_moments

FORMAT_VERSION = 1
LOOSE_TOLERANCE = 3e-3  # of the curves that would take too long at the tolerance of the fit
_NOT_IN_A_RECIPE = {
    "--output": "the gas goes to results/built/",
    "--atoms-only": "the workflow builds a whole folder",
    "--threads": "use --set-threads build=N, or a profile",
    "--memory": "use --set-resources build:mem_mb=N, or a profile",
}
ANALYSES = ("isotherms", "dispersion", "partition")


@dataclass(frozen=True)
class CurveOptions:
    """Where the curves are computed. By default that follows each effect's measurements."""

    temperatures_K: tuple[float, ...] = ()  # the grid itself, in place of the next two
    temperature_range_K: tuple[float, float] | None = None
    points: int = 31  # evenly spaced in ln T
    wavelength_nm: float | None = None  # by default the one with most measurements

    def __post_init__(self) -> None:
        if self.temperatures_K and self.temperature_range_K:
            raise InputError("give temperatures_K or temperature_range_K, not both")
        if self.points < 2:
            raise InputError(f"points is {self.points}, but a curve needs at least 2")
        limits.require_at_most(
            max(self.points, len(self.temperatures_K)), limits.TEMPERATURES, "temperatures"
        )
        temperatures = self.temperature_range_K or self.temperatures_K
        wavelengths = () if self.wavelength_nm is None else (self.wavelength_nm,)
        for values, (low, high), unit in (
            (temperatures, limits.TEMPERATURE_RANGE_K, "K"),
            (wavelengths, limits.WAVELENGTH_RANGE_NM, "nm"),
        ):
            for value in values:
                if not low <= value <= high:
                    raise InputError(
                        f"curves cannot be had at {value:g} {unit}, only from {low:g} to {high:g}"
                    )
        if self.temperature_range_K and temperatures[0] >= temperatures[1]:
            raise InputError("temperature_range_K needs a lower and a higher temperature, in that order")


@dataclass(frozen=True)
class PairOptions:
    """One pair. By default k₁₂ is fitted if there are `data`, or bundled ones for the set `best`."""

    gases: tuple[str, str]
    data: tuple[str, ...] = ()  # files of measured B₁₂(T)
    k12: float | Literal["fitted"] | None = None
    sets: tuple[str, ...] = BASIC_SETS  # each is taken for both gases, and has its own k₁₂
    fraction: float = 0.5  # the mole fraction of the second gas in the mixture
    temperature_range_K: tuple[float, float] = (250.0, 500.0)  # widened to take in the data
    points: int = 26
    wavelength_nm: float | None = None

    def __post_init__(self) -> None:
        name = " with ".join(self.gases)
        for holds, complaint in (
            (self.k12 != "fitted" or self.data, "k12 can be fitted only to data"),
            (self.k12 == "fitted" or -1 <= (self.k12 or 0) < 1, "k12 must be at least -1 and less than 1"),
            (0 <= self.fraction <= 1, "the mole fraction must lie between 0 and 1"),
        ):
            if not holds:
                raise InputError(f"{name}: {complaint}")
        _check_curves(name, self.sets, self.temperature_range_K, self.points)


@dataclass(frozen=True)
class MixtureOptions:
    """One mixture: each gas with its mole fraction, or `air`."""

    gases: dict[str, float] | Literal["air"]
    name: str = ""  # of its folder and its section; by default that of its gases
    sets: tuple[str, ...] = (BEST,)  # each is taken for every gas
    temperature_range_K: tuple[float, float] = (250.0, 500.0)
    points: int = 26
    wavelength_nm: float | None = None

    def __post_init__(self) -> None:
        if len(self.fractions) < 2:
            raise InputError("a mixture needs at least two gases")
        _check_curves(
            self.name or " with ".join(self.fractions), self.sets, self.temperature_range_K, self.points
        )

    @property
    def fractions(self) -> dict[str, float]:
        """The mole fraction of each gas."""
        given = AIR if isinstance(self.gases, str) else self.gases
        return dict(zip(given, mole_fractions(list(given.values())), strict=True))


def _check_curves(name: str, sets: Sequence[str], range_K: tuple[float, float], points: int) -> None:
    """Refuse the options that pairs and mixtures share, if they are faulty."""
    coldest, hottest = limits.TEMPERATURE_RANGE_K
    if not sets:
        raise InputError(f"{name}: sets must name at least one parameter set")
    if not coldest <= range_K[0] < range_K[1] <= hottest:
        raise InputError(f"{name}: the temperatures must rise, within {coldest:g} to {hottest:g} K")
    if not 2 <= points <= limits.TEMPERATURES:
        raise InputError(f"{name}: points must be from 2 to {limits.TEMPERATURES:,}")


@dataclass(frozen=True)
class Measurements:
    """Where a gas's measurements are, if not in its folder, and what the files leave unsaid."""

    files: tuple[str, ...] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class GasConfig:
    """The options of one gas."""

    fit: FitOptions = field(default_factory=FitOptions)
    curves: CurveOptions = field(default_factory=CurveOptions)
    measurements: Measurements = field(default_factory=Measurements)
    sets: dict[str, str] = field(default_factory=dict)  # the files of further parameter sets, by name


@dataclass(frozen=True)
class OwnAnalysis:
    """A user's file, and the further arguments of the subcommand that analyses it."""

    file: str
    arguments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Analyses:
    """What the target `analyses` does beyond reproducing the three papers."""

    water_levels: str | None = None
    isotherms: dict[str, OwnAnalysis] = field(default_factory=dict)
    dispersion: dict[str, OwnAnalysis] = field(default_factory=dict)
    partition: dict[str, OwnAnalysis] = field(default_factory=dict)

    def own(self, kind: str) -> dict[str, OwnAnalysis]:
        """Return the user's analyses of one of the kinds in `ANALYSES`, by their names."""
        own: dict[str, OwnAnalysis] = getattr(self, kind)
        return own


@dataclass(frozen=True)
class Recipe:
    """What `virialflow build` makes a gas from, and the further arguments of that command."""

    gas: str  # a name, a CAS number, a SMILES string or an .xyz file
    arguments: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.gas.strip():
            raise InputError("needs a name, a CAS number, a SMILES string or an .xyz file")
        for word in self.arguments:
            if (option := word.partition("=")[0]) in _NOT_IN_A_RECIPE:
                raise InputError(f"{option} cannot be among the arguments: {_NOT_IN_A_RECIPE[option]}")

    @classmethod
    def expanded(cls, text: str) -> dict[str, str]:
        """Return the keys for which a plain text stands."""
        return {"gas": text}

    @property
    def geometry(self) -> Path | None:
        """The file of the geometry, if the gas is given by one."""
        return Path(self.gas) if self.gas.casefold().endswith(".xyz") else None


@dataclass(frozen=True)
class Config:
    """The whole config. The entries of `per_gas` already include what they take from `fit` and `curves`."""

    format_version: int = FORMAT_VERSION
    gases: tuple[str, ...] | None = None  # by default every folder in molecules/, and those under `build`
    build: dict[str, Recipe] = field(default_factory=dict)  # by the name of the gas
    effects: tuple[str, ...] = FIVE_EFFECTS
    extra_sets: tuple[str, ...] = EXTRA_SETS
    fit: FitOptions = field(default_factory=FitOptions)
    curves: CurveOptions = field(default_factory=CurveOptions)
    per_gas: dict[str, GasConfig] = field(default_factory=dict)
    pairs: tuple[PairOptions, ...] = ()
    mixtures: tuple[MixtureOptions, ...] = ()
    global_fits: dict[str, str] | tuple[str, ...] = ()  # their files, by name or named by their stems
    catalogue: tuple[str, ...] = ()  # the bundled gases of that target; by default all
    analyses: Analyses = field(default_factory=Analyses)

    def of(self, gas: str) -> GasConfig:
        """Return the options that hold for a gas."""
        own = self.per_gas.get(gas) or GasConfig(self.fit, self.curves)
        return replace(own, fit=replace(own.fit, extra_sets=self.extra_sets))

    def global_files(self) -> dict[str, str]:
        """Return the file of each global fit, by the fit's name."""
        if isinstance(self.global_fits, dict):
            return self.global_fits
        files = {Path(file).stem: file for file in self.global_fits}
        if len(files) < len(set(self.global_fits)):
            raise InputError("global_fits: two files have one name; name the fits, as in {mine: fit.yaml}")
        return files

    def plain(self) -> dict[str, Any]:
        """Return the config as `parse_config` reads it."""
        content = asdict(self)
        for group in (content, *content["per_gas"].values()):
            del group["fit"]["extra_sets"]
        return content

    def with_paths(self, locate: Callable[[str], str]) -> "Config":
        """Return the config with each of its paths passed through `locate`."""
        per_gas = {
            gas: replace(
                own,
                measurements=replace(own.measurements, files=tuple(map(locate, own.measurements.files))),
                sets={name: locate(file) for name, file in own.sets.items()},
            )
            for gas, own in self.per_gas.items()
        }
        analyses = Analyses(
            self.analyses.water_levels and locate(self.analyses.water_levels),
            *(
                {name: replace(one, file=locate(one.file)) for name, one in self.analyses.own(kind).items()}
                for kind in ANALYSES
            ),
        )
        build = {
            name: replace(one, gas=locate(one.gas)) if one.geometry else one
            for name, one in self.build.items()
        }
        pairs = tuple(replace(pair, data=tuple(map(locate, pair.data))) for pair in self.pairs)
        global_fits = {name: locate(file) for name, file in self.global_files().items()} or self.global_fits
        return replace(
            self, build=build, global_fits=global_fits, per_gas=per_gas, pairs=pairs, analyses=analyses
        )


def parse_config(layers: Layers, shared: bool = False) -> Config:
    """Check the keys and values of a config, and complete the options of each gas.

    A `shared` config may also hold the keys of a workflow that uses this one as a module.
    """
    content = _own_entries(layers) if shared else layers.content()
    if (version := str(content.get("format_version", FORMAT_VERSION))) != str(FORMAT_VERSION):
        raise InputError(
            f"{layers.place('format_version')}: is {version}, but this release reads only version "
            f"{FORMAT_VERSION}; a later one needs a newer virialflow"
        )
    per_gas = content.pop("per_gas", {})
    config = layers.validated(Config, content)  # first alone, so that a fault is not repeated for each gas
    if isinstance(per_gas, dict):
        general = {key: content[key] for key in ("fit", "curves") if key in content}
        per_gas = {gas: merged(general, own) for gas, own in per_gas.items()}
    if per_gas:
        config = layers.validated(Config, {**content, "per_gas": per_gas})
    _check_names(config, layers)
    return replace(config, effects=tuple(dict.fromkeys(config.effects)))


def _own_entries(layers: Layers) -> dict[str, Any]:
    content, known = layers.content(), [one.name for one in fields(Config)]
    for key in content:
        if key not in known and (close := get_close_matches(str(key), known, n=1, cutoff=0.85)):
            warn(
                f"{layers.place(key)}: virialflow does not read this key; did you mean {close[0]!r}?",
                "left out",
            )
    return {key: value for key, value in content.items() if key in known}


def _check_names(config: Config, layers: Layers) -> None:
    if not config.effects:
        raise InputError(f"{layers.place('effects')}: needs at least one effect")
    for key, kind, known in (
        ("effects", "effect", EFFECTS),
        ("extra_sets", "extra set", EXTRA_SETS),
        ("catalogue", "bundled gas", shipped()),
    ):
        for name in getattr(config, key):
            if name not in known:
                raise InputError(f"{layers.place(key)}: {unknown(kind, name, known)}")
    groups: dict[tuple[str, ...], FitOptions] = {(): config.fit}
    groups |= {("per_gas", gas): own.fit for gas, own in config.per_gas.items()}
    for keys, options in groups.items():
        if options.extra_sets:
            raise InputError(f"{layers.place(*keys, 'fit', 'extra_sets')}: belongs at the top level")


@dataclass(frozen=True)
class GasInput:
    """All that is needed to load a gas."""

    folder: str
    files: tuple[str, ...] = ()  # of measurements, in place of those in the folder
    reading: ReadOptions = field(default_factory=ReadOptions)
    sets: dict[str, str] = field(default_factory=dict)
    is_built: bool = False  # if so, its estimates stay beside `files`, and give way to them row by row

    def describe(self) -> Description:
        """Load the gas, and hold back the readers' warnings."""
        estimates = measurement_files(self.folder) if self.is_built and self.files else []
        described = describe_gas(self.folder, [*self.files, *estimates], self.reading)
        gas = described.gas
        for name, file in self.sets.items():
            if name.casefold() in BASIC_SETS or not name.strip():
                raise InputError(f"{file}: the config calls it {name!r}, which is reserved for a fitted set")
        with held_warnings() as warnings:
            sets = {name: read_set(Path(file), gas.molecule) for name, file in self.sets.items()}
            for one in sets.values():
                warn_of_other_moments(one.potential, gas.molecule, gas.key)
        sources = {f"set {name}": one.source for name, one in sets.items() if one.source}
        gas = replace(
            gas, parameter_sets={**gas.parameter_sets, **sets}, provenance={**gas.provenance, **sources}
        )
        return Description(gas, (*described.warnings, *warnings))
