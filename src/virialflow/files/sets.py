"""A parameter set from its own file, from an entry of a molecule file, or from a saved fit."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from virialflow.effects.entries import EFFECTS, effect_named
from virialflow.errors import InputError, held_warnings, located, unknown, warn
from virialflow.files.atoms import read_atoms
from virialflow.files.folders import YAML_SUFFIXES, is_bundled
from virialflow.files.potential_files import FileOptions, read_polarizability, read_potential
from virialflow.files.records import as_plain, build, convert, group, keys_of
from virialflow.files.units import LENGTH
from virialflow.files.yaml_text import Document, Place, read_yaml
from virialflow.molecule.properties import Molecule
from virialflow.parameters import LengthUnit
from virialflow.polarizability import model_named, plugged_in_models
from virialflow.polarizability.base import PairPolarizability, PointSeries
from virialflow.polarizability.short_range import ShortRange
from virialflow.polarizability.sites import PolarizableSites
from virialflow.polarizability.table import PolarizabilityTable
from virialflow.potentials import form_named, forms
from virialflow.potentials.base import Potential
from virialflow.potentials.frames import Marks, SiteModel, rotation_in_words, rotation_onto, turned
from virialflow.potentials.hohls import HohlsPotential
from virialflow.potentials.plausibility import site_doubts, warn_if_implausible
from virialflow.potentials.sites import Sites
from virialflow.potentials.table import TabulatedPotential
from virialflow.sets import Allowance, ParameterSet

_HOHLS_KEYS = ("r0_nm", "epsilon_K", "shape", "shape_frame", "repulsion_exponent")  # as first released
_SET_KEYS = (*keys_of(ParameterSet), "length_unit", "note", "format_version")
_SHORT_RANGE_KEYS = [key for key in keys_of(ShortRange) if key != "induction"]
_ALIASES = {"lj": "lennard-jones", "buckingham": "exp-6", "ms2": "sites", "lammps": "table"}


def read_set(path: str | Path, molecule: Molecule | None = None) -> ParameterSet:
    """Read a parameter set from a file.

    Parameters
    ----------
    path : str or Path
        A set's YAML file; or a table of V(R), as CSV or for LAMMPS; or a force field, as
        ms2's `.pm` or RASPA's `.def` file.
    molecule : Molecule, optional
        With this, sites that lie in another frame are turned into the molecule's, and a set that cannot be
        meant for the molecule gets a warning.

    Returns
    -------
    ParameterSet
        Its `values` are in the file's own length unit.

    Examples
    --------
    >>> trappe = read_set("trappe.yaml")  # doctest: +SKIP
    >>> trappe.with_values({"O.sigma": 3.0})  # doctest: +SKIP
    """
    path = Path(path)
    if path.suffix.casefold() in YAML_SUFFIXES:
        document = read_yaml(path)
    else:
        document = Document(path, {"potential": {"file": path.name}})
    whole = _whole_set(document.content, Place(document))
    if molecule and not is_bundled(path):
        whole = _in_frame_of(molecule, whole, document.content, Place(document))
        _check(whole, molecule, Place(document))
    return whole


def set_in(entry: object, place: Place, molecule: Molecule) -> ParameterSet:
    """Return the set of an entry in a molecule file: its keys, or the name of its file."""
    if isinstance(entry, str) or (isinstance(entry, dict) and "file" in entry):
        named = {"file": entry} if isinstance(entry, str) else entry
        group(named, ("file", "values", "source", "note"), place)
        whole, place = read_set(_path(named, place), molecule), place / "values"
        written = group(named.get("values", {}), whole.values, place)
        values = {name: convert(float, text, place / name) for name, text in written.items()}
        with located(place):
            return whole.with_values(values)
    whole = _in_frame_of(molecule, _whole_set(entry, place), entry, place)
    _check(whole, molecule, place)
    # The first release's entries were Hohls's parameters alone, and users still get those bare.
    is_bare = isinstance(whole.potential, HohlsPotential) and whole == ParameterSet(whole.potential)
    return ParameterSet.of(whole.potential) if is_bare else whole


def with_something_to_fit(whole: ParameterSet, name: str) -> ParameterSet:
    """Let a force field that lists nothing under `fit` have its main σ and ε fitted. Other sets stay."""
    if whole.fit or not isinstance(whole.potential, Sites):
        return whole
    main = whole.potential.main_parameters
    if others := [one for one in whole.values if one not in main]:
        chosen = (
            f"{' and '.join(main)} are fitted; --adjust, or the key 'fit', can also name {', '.join(others)}"
        )
        warn(f"the set {name!r} lists nothing to fit, so {chosen}", "assumed", set=name)
    return replace(whole, fit=main)


def set_to_plain(given: ParameterSet | Potential) -> dict[str, Any]:
    """Return a set as self-contained JSON data, with the keys of a set's file."""
    whole = ParameterSet.of(given)
    if type(whole.potential) not in forms().values():
        raise InputError("a potential that is defined in Python cannot be saved; tabulate it to keep it")
    plain = {"potential": {"form": whole.potential.form, **as_plain(whole.potential)}}
    if whole.plain is whole.potential:
        return plain
    keys: dict[str, Any] = as_plain(whole)
    allowances = {one.pop("effect"): one for one in keys["allowances"]}
    return keys | plain | {"polarizability": _keys_of_model(whole.polarizability), "allowances": allowances}


def _keys_of_model(model: PairPolarizability) -> dict[str, Any]:
    """Return the keys of a pair polarizability. Those of the built-in models tell them without a name."""
    keys: dict[str, Any] = as_plain(model)
    if type(model) is ShortRange:
        induction = _keys_of_model(model.induction)
        del keys["induction"]
        return {"induction": induction} | keys if "model" in induction else induction | keys
    if type(model) in (PointSeries, PolarizableSites, PolarizabilityTable):
        return keys
    if type(model) not in plugged_in_models().values():
        raise InputError("a pair polarizability that no installed package registers cannot be saved")
    return {"model": model.model} | keys


def set_from_plain(plain: Mapping[str, Any]) -> ParameterSet:
    """Return the set that `set_to_plain` gave the data of."""
    with held_warnings():  # they were given when the set was first read
        whole = _whole_set(dict(plain), Place(Document(Path("the saved set"))))
    return whole if "polarizability" in plain else ParameterSet.of(whole.potential)


def _whole_set(content: object, place: Place) -> ParameterSet:
    is_hohls = isinstance(content, dict) and not {"potential", "form"} & content.keys()
    if isinstance(content, dict) and "form" in content:
        raise InputError(f"{place / 'form'}: the form and its keys belong under 'potential'")
    entries = dict(group(content, _SET_KEYS + _HOHLS_KEYS * is_hohls, place))
    if entries.get("format_version", "1") != "1":
        raise InputError(f"{place / 'format_version'}: is not 1; upgrade virialflow")
    unit = _length_unit(entries, place)
    if not is_hohls:
        potential = _potential(entries.pop("potential"), unit, place / "potential")
    elif entries.keys() & _HOHLS_KEYS:
        potential = _hohls(entries, place)
    else:
        raise InputError(f"{place}: the key 'potential' is missing")
    electrical = _polarizability(entries.pop("polarizability", {}), unit, place / "polarizability")
    field = getattr(getattr(electrical, "induction", electrical), "field", "")
    if field == "charges" and not potential.point_charges:
        raise InputError(
            f"{place / 'polarizability' / 'field'}: the potential has no charges; write 'field: multipoles'"
        )
    allowances = _allowances(entries.pop("allowances", {}), place / "allowances")
    listed = convert(tuple[str, ...], entries.pop("fit", []), place / "fit")
    fit = [name.strip() for names in listed for name in names.split(",")]
    ready = {"potential": potential, "polarizability": electrical, "allowances": allowances}
    whole = build(ParameterSet, entries, place, **ready)
    with located(place / "calibrated_on"):
        for effect in whole.calibrated_on:
            effect_named(effect)
    with located(place / "fit"):
        return replace(whole, fit=tuple(dict.fromkeys(fit)))


def _length_unit(entries: dict[str, Any], place: Place, outer: str = "") -> str:
    """Take the key `length_unit` out of a group, and return the name of its unit."""
    if (written := entries.pop("length_unit", None)) is None:
        return outer
    with located(place / "length_unit"):
        size = LENGTH.size(str(written))
        for name in get_args(LengthUnit):
            if math.isclose(size, LENGTH.size(name)):
                return str(name)
        raise InputError(unknown("length_unit", written, get_args(LengthUnit)))


def _potential(content: object, unit: str, place: Place) -> Potential:
    if not isinstance(content, dict) or not (content.get("form") or "file" in content):
        raise InputError(f"{place}: needs the key 'form', one of: {', '.join(sorted(forms()))}; or 'file'")
    entries, ready = _with_atoms(content, place), {}
    unit = _length_unit(entries, place, unit)
    with located(place / "form"):
        name = str(entries.pop("form", ""))
        kind = form_named(_ALIASES.get(name.casefold(), name)) if name else None
    if kind is HohlsPotential:
        return _hohls(group(entries, [*keys_of(HohlsPotential), "shape"], place), place)
    if "file" in entries:
        options = build(FileOptions, entries, place, length_unit=unit)
        read = read_potential(_path(entries, place), options)
        if kind not in (None, type(read)):
            raise InputError(f"{place / 'form'}: the file holds the form {read.form!r}")
        kind, ready = type(read), {name: getattr(read, name) for name in keys_of(type(read))}
        entries = {key: entry for key, entry in entries.items() if key not in keys_of(FileOptions)}
    elif kind is TabulatedPotential and "distances" not in entries:
        raise InputError(f"{place}: the key 'file' is missing")
    assert kind is not None
    group(entries, [*keys_of(kind), "file"], place)
    return build(kind, entries, place, **{"length_unit": unit or "nm", **ready})


def _hohls(entries: dict[str, Any], place: Place) -> HohlsPotential:
    """Read the keys of the first release, which gave the shape factors as a list."""
    shape = convert(tuple[float, ...], entries.get("shape", []), place / "shape")
    if len(shape) > 2 or (shape and entries.keys() & {"d1", "d2"}):
        raise InputError(f"{place / 'shape'}: must be [d1] or [d1, d2], in place of those keys")
    return build(HohlsPotential, entries, place, **dict(zip(("d1", "d2"), shape, strict=False)))


def _polarizability(content: object, unit: str, place: Place) -> PairPolarizability:
    """Return the model of the induction, with any terms for dispersion and overlap added to it."""
    of_sites, of_table = {"sites", "field"}, {"file", "columns", *keys_of(PolarizabilityTable)}
    known, named = ["sites", "field", *sorted(of_table), "induction"], None
    if isinstance(content, dict) and "model" in content:
        with located(place / "model"):
            named = model_named(str(content["model"]))
        known = [*keys_of(named)]
    entries = dict(group(content, [*known, *_SHORT_RANGE_KEYS, "model", "length_unit"], place))
    unit = _length_unit(entries, place, unit)
    induction: PairPolarizability = PointSeries()
    if named:
        induction = build(named, entries, place, length_unit=unit or "nm")
    elif sum(bool(entries.keys() & keys) for keys in (of_sites, of_table, {"induction"})) > 1:
        raise InputError(f"{place}: give either sites or a table or an induction, not several")
    elif "induction" in entries:
        induction = _polarizability(entries["induction"], unit, place / "induction")
    elif "file" in entries:
        options = build(FileOptions, entries, place, length_unit=unit)
        induction = read_polarizability(_path(entries, place), options)
    elif entries.keys() & of_table:
        induction = build(PolarizabilityTable, entries, place)
    elif "sites" in entries or entries.get("field", "multipoles") != "multipoles":
        induction = build(PolarizableSites, entries, place, length_unit=unit or "nm")
    added = {key: entry for key, entry in entries.items() if key in _SHORT_RANGE_KEYS and key not in known}
    return build(ShortRange, added, place, induction=induction) if added else induction


def _allowances(content: object, place: Place) -> tuple[Allowance, ...]:
    allowances = []
    for effect, entry in group(content, EFFECTS, place).items():
        sizes = group(entry, ("relative", "absolute"), place / effect)
        allowances.append(one := build(Allowance, sizes, place / effect, effect=effect))
        if min(one.relative, one.absolute) < 0:
            raise InputError(f"{place / effect}: an uncertainty cannot be negative")
    return tuple(allowances)


def _with_atoms(entries: Mapping[str, Any], place: Place) -> dict[str, Any]:
    """Return a model's keys, with the atoms of a file where the key `atoms` names one."""
    if not isinstance(entries.get("atoms"), str):
        return dict(entries)
    return {**entries, "atoms": read_atoms(_path(entries, place, "atoms"))}


def _path(entries: Mapping[str, Any], place: Place, key: str = "file") -> Path:
    path: Path = place.document.path.parent / convert(str, entries[key], place / key)
    if not path.is_file():
        raise InputError(f"{place / key}: there is no file {path}")
    return path


def _in_frame_of(molecule: Molecule, whole: ParameterSet, content: Any, place: Place) -> ParameterSet:
    """Return a set with its sites turned into the molecule's frame, if they plainly lie in another.

    The user's own `axes` stand. So do the sites of a set that also has polarizable ones, since nothing tells
    which frame those are in. `_check` then names the rotation.
    """
    potential = whole.potential
    if not isinstance(potential, SiteModel) or "axes" in content["potential"]:
        return whole
    if whole.polarizability.distributions[0].positions_nm.any():
        return whole
    if (rotation := rotation_onto(Marks.of_model(potential), molecule)) is None:
        return whole
    sentence = (
        f"the sites were in another frame than the tensors of {molecule.formula}, and were turned into "
        f"theirs by {rotation_in_words(rotation)}"
    )
    warn(f"{place}: {sentence}", "turned", file=str(place.document.path))
    return replace(whole, potential=turned(potential, rotation))


def _check(whole: ParameterSet, molecule: Molecule, place: Place) -> None:
    """Refuse a shape that the molecule's symmetry forbids, and warn of a set that cannot be meant for it."""
    potential = whole.potential
    with located(place):
        if conflict := potential.conflict_with(molecule):
            raise InputError(conflict)
        warn_if_implausible(potential, molecule, str(place / "potential"))
    positions = whole.polarizability.distributions[0].positions_nm
    if doubt := next(site_doubts(positions, molecule), None):
        warn(f"{place / 'polarizability'}: {doubt}", "implausible", file=str(place.document.path))
