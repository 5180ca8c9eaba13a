"""Which measurements are fitted and scored, and why the others are not."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, effect_named
from virialflow.effects.system import System
from virialflow.errors import InputError, MissingPropertyError, note, unknown, warn
from virialflow.fitting.options import FitOptions
from virialflow.gas_data import ESTIMATED, SUPERSEDED, USABLE_STATUSES, Gas, Measurement
from virialflow.molecule.properties import Molecule, Symmetry

ASSUMED_SHARE_OF_B = 0.01  # of the root-mean-square value, where no row of an effect has an uncertainty
ASSUMED_SHARE_OF_OTHERS = 0.1

RULES = {
    "status": "A row whose status is not 'ok', 'corrected' or 'estimated' is left out.",
    "excluded source": "A row from a source that the options exclude, or do not include, is left out.",
    "no temperature": "A row without a temperature is left out.",
    "no wavelength": "A row of an optical effect without a wavelength is left out.",
    "no polarizability": "A row is left out if no polarizability is tabulated within 1 nm of its "
    "wavelength, and none follows from the molecule's dispersion.",
    "no heat capacity": "An acoustic row is left out if the heat capacity at its temperature is not known.",
    "no uncertainty": "A row without an uncertainty is left out if other rows of its effect have one.",
    "assumed uncertainty": "If no row of an effect has an uncertainty, all get the same one: 1 % of their "
    "root-mean-square value for B(T) and acoustic data, and 10 % for the other effects.",
    "interpolated polarizability": "A row between tabulated wavelengths uses an interpolated polarizability.",
    "extrapolated polarizability": "A row beyond the tabulated wavelengths uses a polarizability that is "
    "extrapolated along the molecule's dispersion.",
}


@dataclass(frozen=True)
class Row:
    """A measurement, with whether and how a fit uses it."""

    measurement: Measurement
    used: bool  # whether it is compared with the model, and fitted unless it is of C(T)
    computable: bool  # whether the model has a value for it, used or not
    uncertainty: float | None = None  # as quoted or assumed
    wavelength_nm: float | None = None  # at which the model is computed
    rules: tuple[str, ...] = ()  # the keys in RULES of those that left it out or altered it
    note: str = ""
    of_sphere: bool = field(default=False, compare=False)  # whether the molecule's tensors are isotropic

    @property
    def effect(self) -> str:
        """The effect that was measured."""
        return self.measurement.effect


def select_rows(gas: Gas, options: FitOptions | None = None) -> tuple[Row, ...]:
    """Apply `RULES` to every measurement of a gas. Each gives one row, in order, even if it is left out."""
    options = options or FitOptions()
    excluded = _excluded_sources(gas, options)
    rows = [_judged(measurement, gas.molecule, excluded) for measurement in gas.measurements]
    for effect in effects_of(rows):
        indices = [index for index, row in enumerate(rows) if row.used and row.effect == effect]
        bare = [index for index in indices if not rows[index].uncertainty]
        share = ASSUMED_SHARE_OF_OTHERS if EFFECTS[effect].electromagnetic else ASSUMED_SHARE_OF_B
        size = math.sqrt(sum(rows[index].measurement.value ** 2 for index in indices) / len(indices))
        for index in bare:
            if len(bare) < len(indices) or not size:
                rows[index] = _left_out(rows[index], "no uncertainty", "it has no uncertainty")
            else:
                row = replace(rows[index], uncertainty=share * size)
                reason = f"an uncertainty of {row.uncertainty:.3g} was assumed"
                rows[index] = _marked(row, "assumed uncertainty", reason)
    return tuple(rows)


def effects_of(rows: Iterable[Row]) -> list[str]:
    """Return the effects of which some row is used, in their usual order."""
    present = {row.effect for row in rows if row.used}
    return [effect for effect in EFFECTS if effect in present]


def estimated_effects(rows: Sequence[Row]) -> list[str]:
    """Return the effects whose used rows are all estimates, and so must not be called measured."""
    measured_ones = effects_of(row for row in rows if row.measurement.status != ESTIMATED)
    return [effect for effect in effects_of(rows) if effect not in measured_ones]


def used_rows(rows: Iterable[Row], effects: Iterable[str] = EFFECTS) -> list[Row]:
    """Return the rows of some effects that are compared with the model."""
    wanted = set(effects)
    return [row for row in rows if row.used and row.effect in wanted]


def fitted_rows(rows: Iterable[Row], effects: Iterable[str] = EFFECTS) -> list[Row]:
    """Return the used rows of some effects that a fit may see. Those of C(T) are only compared."""
    return [row for row in used_rows(rows, effects) if EFFECTS[row.effect].molecules == 2]


def measured(rows: Sequence[Row]) -> tuple[Array, Array]:
    """Return the values and the uncertainties of used rows."""
    return (
        np.array([row.measurement.value for row in rows], dtype=float),
        np.array([row.uncertainty for row in rows], dtype=float),
    )


def warn_of_rows(gas: Gas, rows: Sequence[Row]) -> None:
    """Say how many rows each rule left out, and what was assumed. Of bundled data these are only notes."""
    say = note if gas.bundled_data else warn
    rows = [row for row in rows if row.measurement.status != SUPERSEDED]  # nobody misses those estimates
    if counts := Counter(row.rules[0] for row in rows if not row.used):
        reasons = ", ".join(f"{rule}: {count}" for rule, count in counts.items())
        say(f"{gas.key}: left out {counts.total()} of {len(rows)} rows ({reasons})", "left out", gas=gas.key)
    assumed = {row.effect: row.uncertainty for row in rows if "assumed uncertainty" in row.rules}
    for effect, uncertainty in assumed.items():
        say(
            f"{gas.key}: no {effect} row has an uncertainty, so all were given {uncertainty:.3g} "
            f"{EFFECTS[effect].unit}; the errors of the fit follow from their scatter, but its χ² is nominal",
            "assumed",
            gas=gas.key,
        )


def _excluded_sources(gas: Gas, options: FitOptions) -> set[str]:
    sources = {row.source.casefold(): row.source for row in gas.measurements}
    for name in (*options.include_sources, *options.exclude_sources):
        if name.casefold() not in sources:
            raise InputError(f"{gas.key}: {unknown('source', name, sources.values())}")
    included = set(map(str.casefold, options.include_sources)) or set(sources)
    return sources.keys() - (included - set(map(str.casefold, options.exclude_sources)))


def _judged(measurement: Measurement, molecule: Molecule, excluded: set[str]) -> Row:
    of_sphere = molecule.symmetry is Symmetry.SPHERICAL
    row = _with_model(Row(measurement, True, True, measurement.uncertainty, of_sphere=of_sphere), molecule)
    if measurement.status not in USABLE_STATUSES:
        reason = f": {measurement.note}" if measurement.note else ""
        return _left_out(row, "status", f"its status is {measurement.status!r}{reason}")
    if measurement.source.casefold() in excluded:
        return _left_out(row, "excluded source", f"the source {measurement.source!r} is excluded")
    return row


def _with_model(row: Row, molecule: Molecule) -> Row:
    """Leave a row out if the model cannot compute it; else give it the wavelength to compute it at."""
    measurement, effect = row.measurement, effect_named(row.effect)
    lacking = replace(row, computable=False)
    if measurement.temperature_K is None:
        return _left_out(lacking, "no temperature", "it has no temperature")
    try:
        if not effect.optical:
            effect.weights(System(molecule), np.array([measurement.temperature_K]))
            return row
        optical = molecule.optical(measurement.wavelength_nm)
    except MissingPropertyError as error:
        return _left_out(lacking, "no polarizability" if effect.optical else "no heat capacity", str(error))
    if measurement.wavelength_nm is None:
        return _left_out(lacking, "no wavelength", "it has no wavelength")
    row = replace(row, wavelength_nm=optical.wavelength_nm)
    if optical.origin == "tabulated":
        return row
    reason = f"the polarizability at {optical.wavelength_nm:g} nm is {optical.origin}"
    return _marked(row, f"{optical.origin} polarizability", reason)


def _marked(row: Row, rule: str, reason: str) -> Row:
    return replace(row, rules=(rule, *row.rules), note="; ".join(filter(None, (reason, row.note))))


def _left_out(row: Row, rule: str, reason: str) -> Row:
    return replace(row, used=False, rules=(rule,), note=reason)
