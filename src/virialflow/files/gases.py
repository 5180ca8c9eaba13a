"""A gas from its files: the molecule, its parameter sets, its measurements and their sources."""

import csv
import io
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from virialflow import limits
from virialflow.errors import InputError, located, unknown, warn
from virialflow.files.atoms import read_atoms
from virialflow.files.folders import (
    atoms_file,
    bundled,
    bundled_gases,
    gas_key,
    is_bundled,
    measurement_files,
    molecule_file,
    reference_file,
    source_files,
)
from virialflow.files.force_field_gas import force_field_gas
from virialflow.files.force_fields import is_force_field
from virialflow.files.measurements import ReadOptions, compare_with_known, read_measurements
from virialflow.files.molecules import build_molecule, validate
from virialflow.files.molecules.schema import KeyGroup, MoleculeFile
from virialflow.files.molecules.variations import assumed_uncertainties, variations
from virialflow.files.sets import read_set, set_in
from virialflow.files.tables import Source
from virialflow.files.text import read_text, warn_about
from virialflow.files.writing import unguarded
from virialflow.files.yaml_text import Place, read_yaml
from virialflow.fitting.set_table import BASIC_SETS, REFERENCE
from virialflow.gas_data import ESTIMATED, SUPERSEDED, USABLE_STATUSES, Gas, Measurement
from virialflow.molecule.atoms import Atoms
from virialflow.molecule.properties import Molecule
from virialflow.molecule.saturation import WAGNER_POWERS, Saturation
from virialflow.sets import ParameterSet

__all__ = ["bundled_gases", "load_gas", "load_molecule"]

_BOUNDED = ("r0_nm", "epsilon_K", "d1", "d2", "repulsion_exponent")  # the keys of `fit_bounds`
ENOUGH_TEMPERATURES = 3  # with measurements at so many, an effect's estimates are not needed at all
NEAR_TEMPERATURE = 0.15  # with fewer, each replaces the estimates within this share of its temperature


def load_molecule(gas: str | Path) -> Molecule:
    """Read the molecule of a gas alone. It is in SI units, on the principal axes of its polarizability.

    >>> load_molecule("CO2").symmetry.name
    'LINEAR'
    """
    return load_gas(gas, measurements=False).molecule


def load_gas(
    gas: str | Path,
    data_files: "Source | Iterable[Source]" = (),
    options: ReadOptions | None = None,
    *,
    measurements: bool = True,
) -> Gas:
    """Read a gas: its molecule, its parameter sets, its measurements and their sources.

    Parameters
    ----------
    gas : str or Path
        A bundled gas's formula or name in any case, a gas's folder, a molecule file, or a force field's file.
    data_files : path, DataFrame, or a list of them, optional
        Measurements that replace those in the gas's folder.
    options : ReadOptions, optional
        What the tables leave unsaid, such as their units.
    measurements : bool
        False reads the molecule and its sets alone.

    Returns
    -------
    Gas

    Examples
    --------
    >>> argon = load_gas("argon")
    >>> argon.key, list(argon.parameter_sets)
    ('Ar', ['reference'])
    """
    path = molecule_file(gas)
    loaded = force_field_gas(path) if is_force_field(path) else _described_gas(path, gas_key(gas))
    if not measurements:
        return loaded
    tables = _listed(data_files)
    rows = _measurements(gas, loaded, tables, options)
    used = {*loaded.provenance.values(), *(row.source for row in rows)}
    citations = _citations([bundled("molecules") / "sources.csv", *source_files(gas)], used)
    return replace(
        loaded, measurements=rows, citations=citations, bundled_data=is_bundled(path) and not tables
    )


def _described_gas(path: Path, key: str) -> Gas:
    """Return the gas of a molecule file, without its measurements."""
    document = read_yaml(path)
    file = validate(document)
    molecule, axes = build_molecule(file, document, key)
    place = Place(document)
    sets = _parameter_sets(file, place, molecule)
    return Gas(
        key=key,
        molecule=molecule,
        parameter_sets={name: one.plain for name, one in sets.items()},
        fit_bounds=_fit_bounds(file, place),
        variations=variations(file, place, molecule, axes),
        assumed=assumed_uncertainties(file, place),
        provenance=_provenance(file, sets),
        note=file.note,
        atoms=_atoms(atoms_file(path), molecule, key),
        default_set=file.default_set,
        caveat=file.caveat,
        saturation=_saturation(file, place),
    )


def _atoms(path: Path | None, molecule: Molecule, key: str) -> Atoms | None:
    """Return a gas's atoms, unless they are another's, as in a folder that was copied and then edited."""
    atoms = read_atoms(path) if path else None
    if atoms and (conflict := atoms.conflict_with(molecule)):
        remedy = "delete it, and `virialflow build --atoms-only` makes a new one"
        warn(f"{path}: is left out, because {conflict}; {remedy}", "left out", gas=key, file=str(path))
        return None
    return atoms


def _listed(tables: Any) -> "list[Source]":
    """Return one table or several as a list. What is no table is left for its reader to refuse."""
    if isinstance(tables, str) or hasattr(tables, "columns") or not isinstance(tables, Iterable):
        return [] if tables is None else [tables]
    return list(tables)


def _measurements(
    source: str | Path, gas: Gas, data_files: "list[Source]", options: ReadOptions | None
) -> tuple[Measurement, ...]:
    known: list[Measurement] = []
    if data_files and is_bundled(molecule_file(source)):
        known = [row for path in measurement_files(source) for row in read_measurements(path, gas=gas)]
    rows: list[Measurement] = []
    earlier: dict[tuple[Measurement, ...], str] = {}
    for table in data_files or measurement_files(source):
        read = read_measurements(table, options, gas=gas)
        name = str(table) if isinstance(table, str | PathLike) else "DataFrame"
        numbers = tuple(replace(row, source="") for row in read)
        if read and numbers in earlier:
            warn_about(name, f"left out, since it holds the same rows as {earlier[numbers]}", "left out")
            continue
        earlier[numbers] = name
        compare_with_known(name, _measured(read), _measured(known or rows), gas.key)
        rows += read
    limits.require_at_most(len(rows), limits.ROWS, f"measurements of {gas.key}")
    return _with_estimates_superseded(rows)


def _measured(rows: Iterable[Measurement]) -> list[Measurement]:
    return [row for row in rows if row.status != ESTIMATED]


def _with_estimates_superseded(rows: list[Measurement]) -> tuple[Measurement, ...]:
    """Set aside the estimated rows of each effect that has been measured. They stay in the list, unused."""
    measured_K: dict[str, set[float]] = {}
    for row in _measured(rows):
        if row.status in USABLE_STATUSES and row.temperature_K:
            measured_K.setdefault(row.effect, set()).add(row.temperature_K)

    def is_superseded(row: Measurement) -> bool:
        known = measured_K.get(row.effect, set())
        is_near = (abs((row.temperature_K or 0) / T - 1) <= NEAR_TEMPERATURE for T in known)
        return row.status == ESTIMATED and (len(known) >= ENOUGH_TEMPERATURES or any(is_near))

    note = "an estimate, which gives way to the measurements"
    return tuple(replace(row, status=SUPERSEDED, note=note) if is_superseded(row) else row for row in rows)


def _saturation(file: MoleculeFile, place: Place) -> Saturation | None:
    if (entry := file.vapour_pressure) is None:
        return None
    with located(place / "vapour_pressure"):
        limits.require_positive(critical_pressure=entry.critical_Pa)
        if len(entry.wagner) != len(WAGNER_POWERS):
            raise InputError(f"wagner needs {len(WAGNER_POWERS)} coefficients, not {len(entry.wagner)}")
        if not 0 < entry.triple_K < 0.99 * entry.critical_K:
            raise InputError("triple_K must lie between 0 and critical_K")
    return Saturation(entry.critical_K, entry.critical_Pa, entry.wagner, entry.triple_K, entry.fusion_J_mol)


def _parameter_sets(file: MoleculeFile, place: Place, molecule: Molecule) -> dict[str, ParameterSet]:
    sets, entries = {}, place / "parameter_sets"
    for name, entry in file.parameter_sets.items():
        if name.casefold() in BASIC_SETS or not name.strip():
            raise InputError(
                f"{entries / name}: the name {name!r} is reserved for a fitted set; choose another"
            )
        sets[name] = set_in(entry, entries / name, molecule)
    if REFERENCE not in sets and (path := reference_file(place.document.path)):
        sets[REFERENCE] = read_set(path, molecule)
    return sets


def _fit_bounds(file: MoleculeFile, place: Place) -> dict[str, tuple[float, float]]:
    for name, bounds in file.fit_bounds.items():
        with located(place / "fit_bounds" / name):
            if name not in _BOUNDED:
                raise InputError(unknown("parameter", name, _BOUNDED))
            if len(bounds) != 2 or bounds[0] >= bounds[1]:
                raise InputError("must be [lower, upper], with lower below upper")
            if name in ("d1", "d2") and (bounds[0] >= 0.5 or bounds[1] <= -0.5):
                raise InputError("every shape factor within these bounds lets the pair collapse")
    return {name: (low, high) for name, (low, high) in file.fit_bounds.items()}


def _provenance(file: MoleculeFile, sets: Mapping[str, ParameterSet]) -> dict[str, str]:
    """Return the source of each property and set. The file's own `source` covers its properties."""
    entries = {name: entry for name, entry in vars(file).items() if isinstance(entry, KeyGroup)}
    entries |= {f"optical_polarizability at {e.wavelength_nm:g} nm": e for e in file.optical_polarizability}
    sources = {name: entry.source or file.source for name, entry in entries.items() if name != "molar_mass"}
    sources["molar_mass"] = file.molar_mass.source
    for name, one in sets.items():
        entry = file.parameter_sets.get(name)
        written = entry.get("source", "") if isinstance(entry, dict) else ""
        sources[f"set {name}"] = written or one.source
    return {name: source for name, source in sources.items() if source}


def _citations(paths: Iterable[Path], used: set[str]) -> dict[str, str]:
    """Return the full reference of each source that is named in `used`. A later file wins."""
    citations = {}
    for path in dict.fromkeys(paths):
        text = read_text(path).strip()
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        try:
            header, *rows = csv.reader(io.StringIO(text or " "), delimiter=delimiter, skipinitialspace=True)
        except csv.Error as error:
            raise InputError(f"{path}: is not valid CSV: {error}") from error
        if [name.strip().casefold() for name in header[:2]] != ["source", "citation"]:
            warn_about(path, "left out, since its columns are not 'source' and 'citation'", "left out")
            continue
        for row in rows:
            cells = [unguarded(cell.strip()) for cell in row]
            if len(cells) > 1 and cells[0]:
                citations[cells[0]] = ", ".join(cells[1:]) if len(header) == 2 else cells[1]
    names = "\n".join(used)
    return {source: citation for source, citation in sorted(citations.items()) if source in names}
