"""A project: a folder with a config and the gases in `molecules/`, beside those that are bundled."""

import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, count
from pathlib import Path
from typing import Any, TypeVar

import yaml

from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, held_warnings, located, unknown, warn
from virialflow.files import folders
from virialflow.files.config import Layers
from virialflow.files.describe import Description
from virialflow.files.folders import bundled
from virialflow.files.force_fields import is_force_field
from virialflow.files.global_fits import GlobalFile, read_global_file
from virialflow.files.measurements import read_measurements
from virialflow.files.molecules import build_molecule, validate
from virialflow.files.writing import write_text
from virialflow.files.yaml_text import read_yaml
from virialflow.fitting.rows import select_rows
from virialflow.fitting.set_table import ATOMS, REFERENCE
from virialflow.pipeline.config import ANALYSES, Config, GasInput, MixtureOptions, PairOptions, parse_config

Options = TypeVar("Options")

CONFIG = Path("config/config.yaml")
MOLECULES = Path("molecules")
BUILT = Path("results/built")  # not in molecules/, since Snakemake deletes what it is about to make again

_RESERVED = (
    "analyses",
    "pairs",
    "mixtures",
    "global_fits",
    "atoms_constants",
    "thesis",
    "config.yaml",
    "report.html",
    "summary.csv",
    "readme.md",
)
_PATTERN = re.compile(r"[{}\n]|<[a-z][a-z0-9_]*>")
_PATTERN_FAULT = "Snakemake cannot take braces, a line end or a <word> in a path"
MEASUREMENTS = MOLECULES / "O2/measurements.csv"  # of the example, which are those of the bundled gas
_POTENTIAL = re.compile(rb"^[^#\n]*\bpotential *:", re.MULTILINE)


@dataclass(frozen=True)
class Project:
    """The project in the current folder. All paths count from there."""

    config: Config
    gases: tuple[str, ...]  # those of the report
    folders: Mapping[str, Path]  # of every gas that can be named
    pairs: Mapping[str, PairOptions]  # by the name of the pair's folder
    mixtures: Mapping[str, MixtureOptions]  # likewise
    global_fits: Mapping[str, GlobalFile]  # likewise

    def require_gases(self) -> None:
        """Refuse a project that has nothing to fit."""
        if not self.gases and not self.global_fits:
            raise InputError(
                "there is no gas to fit: none is named under 'gases' or has a folder in molecules/. "
                "`virialflow init DIR` makes a project"
            )

    def fitted_gases(self) -> list[str]:
        """Return the gases of the report, and those that only a pair or a mixture needs."""
        groups = (
            *(pair.gases for pair in self.pairs.values()),
            *(one.fractions for one in self.mixtures.values()),
        )
        return list(dict.fromkeys(chain(self.gases, *groups)))

    def catalogued_gases(self) -> list[str]:
        """Return the gases of the catalogue, which are always bundled ones, in the order of their list."""
        present = set(folders.bundled_gases())
        return [gas for gas in folders.shipped() if gas in (self.config.catalogue or present)]

    def gas_input(self, gas: str) -> GasInput:
        """Return what a job needs to load a gas."""
        own = self.config.of(gas)
        files, reading = own.measurements.files, own.measurements.reading
        return GasInput(str(self.folders[gas]), files, reading, own.sets, gas in self.config.build)

    def fit_inputs(self, gas: str) -> list[Path]:
        """Return the molecule file and the measurements of a gas; of a built one, only the user's."""
        given = map(Path, self.config.of(gas).measurements.files)
        if gas in self.config.build:
            return list(given)
        folder = self.folders[gas]
        return [folders.molecule_file(folder), *(list(given) or folders.measurement_files(folder))]

    def set_files(self, gas: str) -> list[Path]:
        """Return the files that a gas's parameter sets read. The job that loads it speaks of their faults."""
        files: list[Path] = []
        with suppress(InputError), held_warnings():
            for file in self.config.of(gas).sets.values():
                files += folders.named_files(file, Path())
            if gas not in self.config.build:
                files += folders.set_files(self.folders[gas])
                files += filter(None, [folders.atoms_file(folders.molecule_file(self.folders[gas]))])
        return files

    def citation_files(self, gas: str) -> list[Path]:
        """Return the lists of references that a gas's section draws on."""
        shared = bundled("molecules") / "sources.csv"
        own = [] if gas in self.config.build else folders.source_files(self.folders[gas])
        return own if any(path.samefile(shared) for path in own) else [shared, *own]

    def geometry_files(self) -> list[Path]:
        """Return the files that the config names under `build`."""
        return [one.geometry for one in self.config.build.values() if one.geometry]

    def pair_files(self) -> list[Path]:
        """Return the measurements of all pairs."""
        return list(dict.fromkeys(Path(file) for pair in self.pairs.values() for file in pair.data))

    def analysis_files(self) -> list[Path]:
        """Return the files that the config names under `analyses`."""
        own = [one.file for kind in ANALYSES for one in self.config.analyses.own(kind).values()]
        return [Path(file) for file in (self.config.analyses.water_levels, *own) if file]

    def resolved(self) -> dict[str, Any]:
        """Return the config with every default filled in."""
        content: dict[str, Any] = json.loads(json.dumps(replace(self.config, gases=self.gases).plain()))
        return content


def load_project(
    config_files: Sequence[Path] = (),
    overrides: Mapping[str, object] | None = None,
    may_be_empty: bool = False,
) -> Project:
    """Read `config/config.yaml`, then `config_files`, then `overrides`. No gas's files are opened.

    A project with nothing to fit is refused, unless it `may_be_empty`, as it may for the catalogue.
    """
    layers = Layers.read([*filter(Path.exists, [CONFIG]), *config_files], overrides or {})
    config = parse_config(layers).with_paths(os.path.expanduser)
    project = _project(config, layers, MOLECULES, BUILT, is_project=bool(layers.documents))
    if not may_be_empty:
        project.require_gases()
    return project


def load_module(content: Mapping[str, object], prefix: Path) -> Project:
    """Return the project of a Snakemake module, from its `config`, or from the config file if that is empty.

    An input is looked for under the module's prefix, and then in the current folder.
    """

    def locate(path: str | Path) -> str:
        path = os.path.expanduser(path)  # noqa: PTH111, since Path.expanduser raises for an unknown user
        return str(prefix / path if (prefix / path).exists() else path)

    file = Path(locate(CONFIG))
    layers = Layers.read([file], {}) if file.exists() and not content else Layers.given(content)
    config = parse_config(layers, shared=True).with_paths(locate)
    return _project(config, layers, Path(locate(MOLECULES)), prefix / BUILT, is_project=True)


def _project(config: Config, layers: Layers, molecules: Path, built: Path, is_project: bool) -> Project:
    own = [gas for gas in folders.gases_in(molecules) if not gas.startswith(".")]
    known = {gas: bundled("molecules") / gas for gas in folders.bundled_gases()}
    if is_project and not molecules.exists() and not config.build:
        by_default = folders.default_gases()
    else:
        by_default = [*(gas for gas in folders.default_gases(molecules) if gas in own), *config.build]
    _check_folder_names(config, layers)
    for gas in config.build:
        if (molecules / gas).exists():
            raise InputError(
                f"{layers.place('build', gas)}: {molecules / gas} exists; build the gas under another name, "
                "or take it out of `build` to use that folder"
            )
    known |= {gas: molecules / gas for gas in own} | {gas: built / gas for gas in config.build}
    gases = tuple(dict.fromkeys(by_default if config.gases is None else config.gases))
    named: dict[tuple[str | int, ...], Iterable[str]] = {("gases",): gases}
    named |= {("per_gas", gas): [gas] for gas in config.per_gas}
    named |= {("pairs", index, "gases"): pair.gases for index, pair in enumerate(config.pairs)}
    named |= {("mixtures", index, "gases"): one.fractions for index, one in enumerate(config.mixtures)}
    for keys, names in named.items():
        for gas in names:
            _check_gas(gas, known, molecules, layers.place(*keys))
    if config.gases is None:
        for folder in sorted(molecules.glob("[!.]*/")):
            if folder.name not in (*own, "pairs"):  # that one holds the bundled unlike pairs
                warn(
                    f"{folder}: left out, since it has no {folders.MOLECULE_FILES[0]}",
                    "left out",
                    file=folder,
                )
    known = {gas: folder for gas, folder in known.items() if not _naming_fault(gas)}
    pairs = _numbered(("-".join(pair.gases), pair) for pair in config.pairs)
    mixtures = _numbered((_mixture_name(one), one) for one in config.mixtures)
    project = Project(config, gases, known, pairs, mixtures, _global_fits(config, layers))
    inputs = [path for gas in project.fitted_gases() for path in project.fit_inputs(gas)]
    for path in [*inputs, *project.geometry_files(), *project.pair_files(), *project.analysis_files()]:
        if _PATTERN.search(str(path)):
            raise InputError(f"{path}: rename this, since {_PATTERN_FAULT}")
    return project


def _global_fits(config: Config, layers: Layers) -> dict[str, GlobalFile]:
    """Read the file of each global fit. Its gases name jobs and folders."""
    with located(layers.place("global_fits")):
        files = {name: read_global_file(Path(path)) for name, path in config.global_files().items()}
    for name, file in files.items():
        places = {name: layers.place("global_fits", name)} | {gas.key: str(gas.place) for gas in file.gases}
        for folder, place in places.items():
            if cause := _naming_fault(folder):
                raise InputError(f"{place}: {folder!r} cannot name a folder, since {cause}")
    return files


def save_config(path: Path, resolved: Mapping[str, Any]) -> None:
    """Write a resolved config as YAML, which `--configfile` reads back."""
    text = yaml.safe_dump(dict(resolved), sort_keys=False, allow_unicode=True, default_flow_style=None)
    write_text(path, f"# The config that made these results, with every default filled in.\n{text}")


def _check_gas(gas: str, known: Mapping[str, Path], molecules: Path, place: str) -> None:
    folder = molecules / gas
    if gas in known and (cause := _naming_fault(gas)):
        raise InputError(
            f"{folder}: rename this folder, since {cause}; the `name` in its molecule file can be any text"
        )
    if known.get(gas) != folder and not _naming_fault(gas) and folder.is_dir():
        hint = f"; for the bundled molecule, list your files under per_gas.{gas}.measurements.files"
        raise InputError(f"{folder}: has no {folders.MOLECULE_FILES[0]}{hint if gas in known else ''}")
    if gas not in known and is_force_field(Path(gas)):
        raise InputError(
            f"{place}: {gas} is a force field, which the workflow takes as a set of a gas; "
            "name the gas here, and the file under per_gas.GAS.sets"
        )
    if gas not in known:
        raise InputError(f"{place}: {unknown('gas', gas, known)}")


def _naming_fault(name: str) -> str:
    """Return why a folder of results cannot have a name, or nothing if it can."""
    if name.casefold() in _RESERVED:
        return "results/ has its own entry of that name"
    if not name or name.startswith(".") or "/" in name:
        return "it is empty, begins with a full stop or holds a slash"
    return _PATTERN_FAULT if _PATTERN.search(name) else ""


def _check_folder_names(config: Config, layers: Layers) -> None:
    names: dict[tuple[str | int, ...], str] = {
        ("analyses", kind, name): name for kind in ANALYSES for name in config.analyses.own(kind)
    }
    names |= {("build", name): name for name in config.build}
    names |= {("mixtures", index, "name"): _mixture_name(one) for index, one in enumerate(config.mixtures)}
    for keys, name in names.items():
        if cause := _naming_fault(name):
            raise InputError(f"{layers.place(*keys)}: cannot name a folder, since {cause}")


def _mixture_name(mixture: MixtureOptions) -> str:
    return mixture.name or (mixture.gases if isinstance(mixture.gases, str) else "-".join(mixture.gases))


def _numbered(entries: Iterable[tuple[str, Options]]) -> dict[str, Options]:
    """Return some entries by their names, and number the later ones of one name."""
    named: dict[str, Options] = {}
    for stem, entry in entries:
        names = chain([stem], (f"{stem}-{number}" for number in count(2)))
        named[next(name for name in names if name not in named)] = entry
    return named


def create_project(folder: Path) -> list[Path]:
    """Write the commented config, an example gas and the Slurm profile. Nothing is overwritten."""
    example, profile = bundled("workflow") / "example", Path("profiles/slurm/config.yaml")
    originals = {path: bundled("config") / path.name for path in (CONFIG, CONFIG.with_name("README.md"))}
    originals |= {path.relative_to(example): path for path in sorted(example.rglob("*")) if path.is_file()}
    originals[MEASUREMENTS] = bundled("molecules") / MEASUREMENTS.relative_to(MOLECULES)
    originals[profile] = bundled("workflow") / profile
    for path in originals:
        if (folder / path).exists():
            raise InputError(f"{folder / path}: already exists, so nothing was written; choose a new folder")
    for path, original in originals.items():
        write_text(folder / path, original.read_text(encoding="utf-8"))  # a copy could be read-only
    return [folder / path for path in originals]


def check_project(project: Project) -> Iterator[Description | InputError]:
    """Read every file that a run would read. Yield each gas as it was understood, and each fault."""
    loaded = {}
    for path in project.geometry_files():
        if not path.is_file():
            yield InputError(f"{path}: no such file, though the config names it under 'build'")
    for gas in project.fitted_gases():
        if gas in project.config.build and not project.folders[gas].is_dir():
            continue
        try:
            yield (described := _checked_gas(project, gas))
            loaded[gas] = described.gas
        except InputError as fault:
            yield fault
    for pair in project.pairs.values():
        for file in pair.data if loaded.keys() >= set(pair.gases) else ():
            try:
                read_measurements(file, pair=(loaded[pair.gases[0]], loaded[pair.gases[1]]))
            except InputError as fault:
                yield fault
    for global_file in project.global_fits.values():
        try:
            _check_global_fit(global_file)
        except InputError as fault:
            yield fault
    for path in project.analysis_files():
        if not path.is_file():
            yield InputError(f"{path}: no such file, though the config names it under 'analyses'")


def _check_global_fit(file: GlobalFile) -> None:
    from virialflow.api.global_fit import members_in, problem_in

    problem_in(file, members_in(file), file.options)


def _checked_gas(project: Project, gas: str) -> Description:
    from virialflow.fitting.stages import check_options

    options, folder = project.config.of(gas), project.folders[gas]
    described = project.gas_input(gas).describe()
    select_rows(described.gas, options.fit)  # each of these refuses options that do not suit the gas
    check_options(described.gas, options.fit)
    read = {*project.fit_inputs(gas), *folders.source_files(folder), *project.set_files(gas)}
    unread = [
        f"{path}: is not read; name it measurements*{path.suffix}, "
        f"or list it under per_gas.{gas}.measurements.files"
        for path in sorted(folder.iterdir())
        if path not in read
        and gas not in project.config.build
        and path.suffix.casefold() in folders.TABLE_SUFFIXES
    ]
    return Description(described.gas, (*described.warnings, *([] if options.measurements.files else unread)))


def kernels_by_stage(project: Project, gas: str) -> dict[str, set[str]]:
    """Return the kinds of kernels, besides that of Hohls's model, for `fit`, `prune` and `effect`.

    Nothing is computed. A kernel that is missed here costs only time: the job that needs it compiles it.
    """
    options = project.config.of(gas).fit
    fit, prune, effect = set[str](), set[str](), set[str]()
    if (
        gas in project.config.build
    ):  # its files may not exist yet, and the answer must not change once they do
        reference, has_atoms, has_own_potential = None, True, bool(project.set_files(gas))
    else:
        path = folders.molecule_file(project.folders[gas])
        reference, has_atoms = folders.reference_file(path), bool(folders.atoms_file(path))
        has_own_potential = False
        with suppress(InputError), held_warnings():  # the job that loads the gas will speak of its faults
            document = read_yaml(path)
            if options.system(build_molecule(validate(document), document, gas)[0]).quantum:
                fit.add("quantum")
            own_files = set(project.set_files(gas)) - {reference, folders.atoms_file(path)}
            has_own_potential = bool(own_files or _POTENTIAL.search(path.read_bytes()))
    if has_own_potential:
        prune.add("general")
    if has_atoms and ATOMS in options.extra_sets:
        prune |= {"general", "atoms"}
    if reference and REFERENCE in options.extra_sets:
        effect |= {"general", "quantum"}
    if any(EFFECTS[name].molecules == 3 for name in project.config.effects):
        effect.add("third")
    return {"fit": fit, "prune": fit | prune, "effect": fit | prune | effect}
