"""Warnings about the sets behind a result: they are defaults, miss data, or are extrapolated."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from virialflow.api.resolve import Loaded, available_sets
from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.fitting.set_table import BASIC_SETS, BEST, REFERENCE, best_of
from virialflow.gas.binary import have_atoms
from virialflow.gas.coefficients import converged, is_electromagnetic, tolerance_of
from virialflow.gas.components import BEYOND_DATA, FAR_BEYOND_DATA, Component
from virialflow.gas.fluid import Fluid, Sample
from virialflow.gas.misses import CHECKING_TOLERANCE, measured_range_K, reference_for, with_misses
from virialflow.gas.results import Result
from virialflow.integration.control import DEFAULT_TOLERANCE
from virialflow.integration.schedule import Request
from virialflow.wording import unit_text

ABSURD = 1e4  # times an effect's usual size


def chosen_tolerance(fluid: Fluid, tolerance: float | None) -> float:
    """Return the tolerance that was given, or the default, which is looser for some forms."""
    if tolerance is not None:
        return tolerance
    tolerance = tolerance_of(fluid)
    others = (one.parameter_set.potential for one in fluid.present if not have_atoms(one))
    if any(one.least_tolerance > DEFAULT_TOLERANCE for one in others):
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
    # Beside a gas with `best`, the pair has its best model whatever the other gas's own set.
    is_best_pair = sample.fractions is None and bool(fluids[0].binaries[0, 1].shared_set)
    has_better = any(best_of(available_sets(one)) not in (*used, *BASIC_SETS) for one in unnamed.values())
    if has_better and not is_best_pair:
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


def warn_of_caveats(sample: Sample[Loaded]) -> None:
    """Repeat what each gas's file says against its molecule, such as that it is one conformer of several."""
    for key, caveat in {one.gas.key: one.gas.caveat for one in sample.present if one.gas.caveat}.items():
        warn(f"{key}: {caveat}", "assumed", gas=key)


def against_measurements(
    sample: Sample[Loaded], fluids: Sequence[Fluid], names: Collection[str]
) -> list[Fluid]:
    """Warn once of each measured effect that a set misses, and return the fluids with those misses.

    `names` are the quantities in use. The last fluid serves the electromagnetic ones, and the first the rest.
    """
    thermal = [name for name in names if not is_electromagnetic(name)]
    of_first = [effect for effect in EFFECTS if effect in thermal or (thermal and effect == "pressure")]
    of_last = [effect for effect in EFFECTS if effect in names and effect not in thermal]
    best = [i for i, one in enumerate(sample.components) if one.species.parameters == BEST]
    if fluids[0] == fluids[-1]:
        return [with_misses(fluids[0], of_first + of_last, best)] * len(fluids)
    return [with_misses(fluids[0], of_first, best), with_misses(fluids[-1], of_last, best)]


def warn_of_pressure(fluid: Fluid, temperatures_K: Array) -> None:
    """Warn of each set, and each fitted k₁₂, that is used well beyond the measurements of B(T)."""
    for one in fluid.present:
        key, name = one.gas.key, one.set_name
        margin = BEYOND_DATA if one.fitted else FAR_BEYOND_DATA
        if span := _exceeded_range(one, temperatures_K, margin, ["pressure"]):
            rows = "measurements" if one.gas.has_measured("pressure") else "estimates"
            message = (
                f"{key}: B(T) is extrapolated beyond its {rows}, {span}{_by_reference(one, temperatures_K)}"
            )
            warn(message, "extrapolated", gas=key, set=name, effect="pressure")
    if pairs := ", ".join(
        fluid.pair_name(*pair)
        for pair, binary in fluid.binaries.items()
        if binary.temperatures_K and _is_beyond(temperatures_K, binary.temperatures_K, FAR_BEYOND_DATA)
    ):
        message = f"{fluid.name}: the fitted k12 of {pairs} is extrapolated far beyond its measurements"
        warn(message, "extrapolated", gas=fluid.name)


def _by_reference(one: Component, temperatures_K: Array) -> str:
    """Return, as the end of a sentence, the ab initio B at the temperature farthest from the measurements."""
    if not (reference := one.reference or reference_for(one)):
        return ""
    low, high = reference.pressure_K
    farthest = float(temperatures_K[np.argmax(np.maximum(low / temperatures_K, temperatures_K / high))])
    alone = Fluid((replace(one, reference=reference).with_reference(),))
    try:
        with held_warnings():
            (b,) = converged(alone, [Request("pressure", farthest)], CHECKING_TOLERANCE)
    except InputError:  # too cold for that set
        return ""
    return f"; at {farthest:g} K the set {REFERENCE!r} gives {b.value[0]:.3g} {unit_text(b.unit)}"


def warn_of_electromagnetic(fluid: Fluid, temperatures_K: Array) -> None:
    """Warn of each set that is used far beyond all its gas's measurements."""
    for one in fluid.present:
        if span := _exceeded_range(one, temperatures_K, FAR_BEYOND_DATA, EFFECTS):
            message = f"the set {one.set_name!r} is extrapolated far beyond all measurements, {span}"
            warn(f"{one.gas.key}: {message}", "extrapolated", gas=one.gas.key, set=one.set_name)


def warn_if_absurd(fluid: Fluid, results: Iterable[Result]) -> None:
    """Warn of the first coefficient that is far larger than any gas has."""
    for one in results:
        usual = max(map(EFFECTS[one.effect].size_for, fluid.molecules)) if one.effect in EFFECTS else 0.0
        if usual and abs(one.value[i := np.argmax(np.abs(one.value))]) > ABSURD * usual:
            value = f"{one.symbol} = {one.value[i]:.2g} {one.unit} at {one.temperatures_K[i]:g} K"
            doubt = "is beyond any real gas; check the temperature, the parameters and their units"
            warn(f"{one.gas}: {value} {doubt}", "implausible", gas=one.gas, effect=one.effect)
            return


def _exceeded_range(one: Component, temperatures_K: Array, margin: float, effects: Collection[str]) -> str:
    """Return the measured range of some effects in words, if a temperature is `margin` times beyond it.

    An ab initio set does not rest on the measurements, so it is doubted only far below them, where the
    temperature may be meant in Celsius. Helium and hydrogen are still gases there, and are not doubted.
    """
    if not (measured := measured_range_K(one, effects)):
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
