"""Warnings about the sets behind a result: they are defaults, miss data, or are extrapolated."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from virialflow.api.resolve import Loaded, available_sets
from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import Agreement
from virialflow.fitting.rows import select_rows, used_rows
from virialflow.fitting.set_table import BASIC_SETS, BEST, best_of
from virialflow.fitting.values import assess
from virialflow.gas.coefficients import tolerance_of
from virialflow.gas.components import Component
from virialflow.gas.fluid import Fluid, Sample
from virialflow.gas.results import Result
from virialflow.gas_data import Gas, Measurement
from virialflow.integration.control import DEFAULT_TOLERANCE
from virialflow.molecule.properties import Molecule
from virialflow.sets import ParameterSet

BEYOND_DATA = 1.1  # the ratio of temperatures past which a fitted B(T) counts as extrapolated
FAR_BEYOND_DATA = 2.0  # the same for a set that was given, and for the electromagnetic coefficients
ABSURD = 1e4  # times an effect's usual size
CHECKING_TOLERANCE = 1e-3


def chosen_tolerance(fluid: Fluid, tolerance: float | None) -> float:
    """Return the tolerance that was given, or the default: a looser one in the laboratory frame."""
    if tolerance is not None:
        return tolerance
    if (tolerance := tolerance_of(fluid)) != DEFAULT_TOLERANCE:
        message = f"a set in the laboratory frame converges slowly, so the tolerance is {tolerance:g}"
        warn(f"{fluid.name}: {message}", "assumed", gas=fluid.name)
    return tolerance


def warn_of_defaults(sample: Sample[Loaded], fluids: Sequence[Fluid]) -> None:
    """Say once which sets were used where none was named, and whether there is a better one."""
    unnamed = {i: one.species for i, one in enumerate(sample.components) if one.species.parameters is None}
    used = dict.fromkeys(fluid.components[i].set_name for fluid in fluids for i in unnamed)
    if not used:
        return
    verb = "is" if len(used) == 1 else "are"
    message = f"{fluids[0].name}: no set was given, so {' and '.join(map(repr, used))} {verb} used"
    if any(best_of(available_sets(one)) not in (*used, *BASIC_SETS) for one in unnamed.values()):
        warn(f"{message}; the set {BEST!r} is more accurate", "default set", gas=sample.name)
    else:
        note(message, "default set", gas=sample.name)


def warn_of_errors_left_out(fluid: Fluid) -> None:
    """Warn of the sets that have neither a fit nor allowances, since the uncertainty lacks their errors."""
    bare = [one for one in fluid.present if not one.allowances]
    if names := dict.fromkeys(one.set_name for one in bare):
        gases = " and ".join(dict.fromkeys(one.gas.key for one in bare))
        message = f"the set {'/'.join(names)!r} has no errors stated, so the uncertainty is too small"
        warn(f"{gases}: {message}", "no uncertainty", gas=gases)


def warn_of_pressure(fluid: Fluid, temperatures_K: Array) -> None:
    """Warn of each set that misses its gas's measured B(T), or is used well beyond those measurements."""
    for one in fluid.present:
        key, name = one.gas.key, one.set_name
        if (agreement := _agreement(one)) and agreement.missed:
            chi2 = f"χ²/N = {agreement.chi2_per_point:.3g}"
            message = f"{key}: the set {name!r} does not explain the measured B(T) ({chi2})"
            warn(message, "missed effect", gas=key, set=name, effect="pressure")
        margin = BEYOND_DATA if one.fitted else FAR_BEYOND_DATA
        if span := _exceeded_range(one, temperatures_K, margin, ["pressure"]):
            message = f"{key}: B(T) is extrapolated beyond its measurements, {span}"
            warn(message, "extrapolated", gas=key, set=name, effect="pressure")
    if pairs := ", ".join(
        fluid.pair_name(*pair)
        for pair, binary in fluid.binaries.items()
        if binary.temperatures_K and _is_beyond(temperatures_K, binary.temperatures_K, FAR_BEYOND_DATA)
    ):
        message = f"{fluid.name}: the fitted k12 of {pairs} is extrapolated far beyond its measurements"
        warn(message, "extrapolated", gas=fluid.name)


def warn_of_electromagnetic(fluid: Fluid, temperatures_K: Array) -> None:
    """Warn of each set that is used far beyond all its gas's measurements."""
    for one in fluid.present:
        if span := _exceeded_range(one, temperatures_K, FAR_BEYOND_DATA, EFFECTS):
            message = f"the set {one.set_name!r} is extrapolated far beyond all measurements, {span}"
            warn(f"{one.gas.key}: {message}", "extrapolated", gas=one.gas.key, set=one.set_name)


def warn_if_absurd(fluid: Fluid, results: Iterable[Result]) -> None:
    """Warn of the first coefficient that is far larger than any gas has."""
    for one in results:
        if size := EFFECTS[one.effect].size if one.effect in EFFECTS else None:
            usual = max(map(size, fluid.molecules)) if callable(size) else size
            if abs(one.value[i := np.argmax(np.abs(one.value))]) > ABSURD * usual:
                value = f"{one.symbol} = {one.value[i]:.2g} {one.unit} at {one.temperatures_K[i]:g} K"
                doubt = "is beyond any real gas; check the temperature, the parameters and their units"
                warn(f"{one.gas}: {value} {doubt}", "implausible", gas=one.gas, effect=one.effect)
                return


def _exceeded_range(one: Component, temperatures_K: Array, margin: float, effects: Iterable[str]) -> str:
    """Return the measured range of some effects in words, if a temperature is `margin` times beyond it.

    An ab initio set does not rest on the measurements, so it is doubted only far below them, where the
    temperature may be meant in Celsius. Helium and hydrogen are still gases there, and are not doubted.
    """
    measured = [row.measurement.temperature_K or 0 for row in used_rows(select_rows(one.gas), effects)]
    if not measured:
        return ""
    if one.parameter_set.allowances and not one.fitted:
        if one.molecule.is_quantum:
            return ""
        temperatures_K = np.minimum(temperatures_K, max(measured))
    return f"{min(measured):g} to {max(measured):g} K" if _is_beyond(temperatures_K, measured, margin) else ""


def _is_beyond(temperatures_K: Array, measured_K: Sequence[float], margin: float) -> bool:
    return bool(
        temperatures_K.min() < min(measured_K) / margin or temperatures_K.max() > max(measured_K) * margin
    )


def _agreement(one: Component) -> Agreement | None:
    """Return how well a set explains the measured B(T): as its fit found, or else by computing it."""
    for agreement in one.fitted.agreements if one.fitted else ():
        if agreement.effect == "pressure":
            return agreement
    measured = tuple(row for row in one.gas.measurements if row.effect == "pressure")
    return _assessed(one.molecule, measured, one.parameter_set, one.quantum) if measured else None


@lru_cache(maxsize=32)
def _assessed(
    molecule: Molecule, measured: tuple[Measurement, ...], given: ParameterSet, quantum: bool
) -> Agreement | None:
    options = FitOptions(tolerance=CHECKING_TOLERANCE, quantum=quantum)
    try:
        with held_warnings():
            return next(iter(assess(Gas(molecule.formula, molecule, measured), given, options)), None)
    except InputError:  # too cold for this set, or it fails in a way that its own integral reports
        return None
