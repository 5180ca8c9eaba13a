"""The model and the k₁₂ of each unlike pair of a fluid.

With `best`, two noble gases have their ab initio curve. Any other two both take the set `atoms` for their
pair, whichever set is each one's own best, and their k₁₂ is fitted to any bundled B₁₂(T). Sets that were
named are combined as they are.
"""

import json
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from virialflow.api.cache import cache_path, remove_oldest_like
from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.files import records
from virialflow.files.bundled_facts import bundled_cross, bundled_curve
from virialflow.files.folders import bundled
from virialflow.files.shipped import fingerprint
from virialflow.files.writing import write_text
from virialflow.fitting.options import FitOptions
from virialflow.fitting.set_table import ATOMS, BEST, EXTENDED, REFERENCE
from virialflow.gas.binary import (
    ATOMS_MIXING,
    BinaryInteraction,
    are_isotopes,
    fitted_binary,
    have_atoms,
    unfitted_binary,
)
from virialflow.gas.components import Component
from virialflow.gas.fluid import Fluid, Sample
from virialflow.gas_data import Measurement
from virialflow.progress import working

Members = tuple[Component, Component]


class Choice(NamedTuple):
    """What was asked of one gas, and the other sets that it could take in an unlike pair."""

    asked: object  # the name of a set, a set itself, or None
    others: Callable[[], Collection[str]]
    with_set: Callable[[str], Component]  # may have to fit


class UnlikePair(NamedTuple):
    """Two gases with the sets that they take in their pair, whose k₁₂ is yet to be found."""

    members: Members
    model: BinaryInteraction
    is_best: bool

    @property
    def name(self) -> str:
        """Such as `N2-CO2`."""
        return "-".join(one.gas.key for one in self.members)


def bundled_k12(pair: UnlikePair) -> BinaryInteraction:
    """Return a k₁₂ that was not given: with `best` fitted to the bundled B₁₂(T), and else unknown."""
    if pair.model.curve:  # it is better known than any measured B₁₂
        return BinaryInteraction()
    if not (pair.is_best and (data := bundled_cross(*(one.gas for one in pair.members)))):
        return unfitted_binary(*pair.members)
    binary = _shipped_k12(pair, data) or _cached_k12(pair, data)
    count = len(binary.temperatures_K)
    note(f"{pair.name}: k12 = {binary.k12:.3f} ± {binary.uncertainty:.3f}, from {count} values of B₁₂")
    if binary.miss_cm3_mol:
        rows = "measured" if binary.is_measured else "calculated"
        miss = f"the uncertainty includes the miss of {binary.miss_cm3_mol:.2g} cm³/mol"
        warn(f"{pair.name}: no k12 explains the {rows} B₁₂; {miss}", "missed effect", gas=pair.name)
    return binary


def with_unlike_pairs(
    sample: Sample[Component],
    choices: Sequence[Choice],
    k12_of: Callable[[UnlikePair], BinaryInteraction] = bundled_k12,
) -> Fluid:
    """Give each unlike pair its model, and the k₁₂ that the sample states or else that of `k12_of`."""
    components, binaries = list(sample.components), {}
    for i, j in (indices for indices in sample.pair_indices if indices[0] != indices[1]):
        asked = choices[i].asked, choices[j].asked
        # A gas whose set was left open goes along with `best`, as one with `atoms` does anyway.
        is_best = BEST in asked and all(one in (BEST, ATOMS, None) for one in asked)
        model = BinaryInteraction()
        if is_best:
            model = _best_model((components[i], components[j]), (choices[i], choices[j]))
        for k in (i, j) if model.shared_set else ():
            if model.shared_set not in (one.set_name for one in (components[k], *components[k].substitutes)):
                substitutes = *components[k].substitutes, choices[k].with_set(model.shared_set)
                components[k] = replace(components[k], substitutes=substitutes)
        members = components[i].with_set(model.shared_set), components[j].with_set(model.shared_set)
        if have_atoms(*members) and not are_isotopes(*members):
            model = replace(model, allowance=ATOMS_MIXING.of_core(*(one.molecule for one in members)))
        binary = sample.binaries.get((i, j)) or k12_of(UnlikePair(members, model, is_best))
        binaries[i, j] = replace(
            binary, shared_set=model.shared_set, curve=model.curve, allowance=model.allowance
        )
    fluid = Fluid(tuple(components), sample.fractions, binaries, sample.label)
    return fluid if sample.fractions else pair_alone(fluid)


def pair_alone(fluid: Fluid) -> Fluid:
    """Return the cross coefficients of two gases, in which only the sets of their pair have a part."""
    members = tuple(replace(one, substitutes=()) for one in fluid.pair(0, 1).members)
    return replace(fluid, components=members, fractions=None)


def _best_model(own: Members, choices: tuple[Choice, Choice]) -> BinaryInteraction:
    """Return the best model that two gases have in common. If there is none, each keeps its own set."""
    first, second = (one.parameter_set.potential for one in own)
    names = {one.set_name for one in own}
    if BEST in names or (are_isotopes(*own) and first.combined(second, 0.0)):  # a user's own set, or one gas
        return BinaryInteraction()
    if names == {REFERENCE} and (ab_initio := bundled_curve(own[0].gas, own[1].gas)):
        return BinaryInteraction(curve=ab_initio[0], allowance=ab_initio[1])
    for name in (ATOMS, EXTENDED) if EXTENDED in names else (ATOMS,):  # a user's gas may lack atoms
        both = zip(own, choices, strict=True)
        if all(one.set_name == name or name in {*choice.others()} - {*one.gas.sets} for one, choice in both):
            return BinaryInteraction(shared_set=name)
    return BinaryInteraction()


def _in_order(pair: UnlikePair) -> Members:
    first, second = sorted(pair.members, key=lambda one: one.gas.key)
    return first, second


def _fitted_k12(pair: UnlikePair, data: Sequence[Measurement]) -> BinaryInteraction:
    with held_warnings(note), working(f"{pair.name}: fitting k12"):
        return fitted_binary(_in_order(pair), data, FitOptions(), shared_errors=True)[0]


def _cached_k12(pair: UnlikePair, data: Sequence[Measurement]) -> BinaryInteraction:
    """Return a fitted k₁₂ from the user's cache, or fit it and put it there."""
    models = [(one.molecule, one.max_order, one.quantum) for one in _in_order(pair)]
    path = cache_path("k12", (models, data), (one.parameter_set for one in _in_order(pair)))
    with suppress(InputError):
        if path:
            return records.load(path, BinaryInteraction, "k12")
    binary = _fitted_k12(pair, data)
    with suppress(InputError, OSError):
        if path:
            records.save(path, binary)
            remove_oldest_like(path)
    return binary


def _shipped_file() -> Path:
    return bundled("molecules") / "pairs" / "fitted.json"


def _shipped_name(pair: UnlikePair) -> str:
    return "-".join(one.gas.key for one in _in_order(pair))


def _inputs(pair: UnlikePair, data: Sequence[Measurement]) -> str:
    """Return the fingerprint of all that a fitted k₁₂ rests on."""
    models = [(one.molecule, one.parameter_set, one.max_order, one.quantum) for one in _in_order(pair)]
    return fingerprint((models, data))


def _shipped_k12(pair: UnlikePair, data: Sequence[Measurement]) -> BinaryInteraction | None:
    """Return the k₁₂ that ships with the package, if it was fitted to these very sets and data."""
    with suppress(OSError, ValueError, LookupError, TypeError, InputError):  # then it is fitted anew
        entry = json.loads(_shipped_file().read_text("utf-8"))[_shipped_name(pair)]
        if entry.pop("inputs") == _inputs(pair, data):
            return records.from_json(json.dumps(entry), BinaryInteraction)
    return None


def write_shipped_k12(pairs: Iterable[UnlikePair]) -> None:
    """Fit the k₁₂ of some bundled pairs, and save them all for `bundled_k12` to find."""
    lines = []
    for pair in pairs:
        data = bundled_cross(*(one.gas for one in pair.members))
        entry = {"inputs": _inputs(pair, data), **records.as_plain(_fitted_k12(pair, data))}
        lines.append(f' "{_shipped_name(pair)}": {json.dumps(entry)}')
    write_text(_shipped_file(), "{\n" + ",\n".join(lines) + "\n}\n")
