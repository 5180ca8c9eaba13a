"""What a user should know about the sets behind a result: that they are defaults, miss, or are far afield."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from virialflow.api.mixtures import Mixture
from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.errors import InputError, held_warnings, note, warn
from virialflow.fitting.agreement import Agreement
from virialflow.fitting.options import FitOptions
from virialflow.fitting.rows import select_rows, used_rows
from virialflow.fitting.values import assess
from virialflow.gas.coefficients import tolerance_of
from virialflow.gas.components import BEST, Component, best_of
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import Result
from virialflow.gas_data import Gas, Measurement
from virialflow.integration.control import DEFAULT_TOLERANCE
from virialflow.molecule.properties import Molecule
from virialflow.sets import AnySet, as_set

BEYOND_DATA = 1.1  # the ratio of temperatures past which a fitted B(T) counts as extrapolated
FAR_BEYOND_DATA = 2.0  # the same for a set that was given, and for the electromagnetic coefficients
ABSURD = 1e4  # times an effect's usual size
CHECKING_TOLERANCE = 1e-3


def chosen_tolerance(fluid: Fluid, tolerance: float | None) -> float:
    """Return the tolerance that was given, or the default: a looser one in the laboratory frame."""
    if tolerance is not None:
        return tolerance
    if (tolerance := tolerance_of(fluid)) != DEFAULT_TOLERANCE:
        warn(
            f"{fluid.name}: a set in the laboratory frame converges slowly, so the tolerance is {tolerance:g}"
        )
    return tolerance


def warn_of_defaults(mixture: Mixture, fluids: Sequence[Fluid]) -> None:
    """Say once which sets were used where none was named, and whether there is a better one."""
    unnamed = {i: one for i, one in enumerate(mixture._species) if one.parameters is None}
    used = dict.fromkeys(fluid.components[i].set_name for fluid in fluids for i in unnamed)
    if not used:
        return
    verb = "is" if len(used) == 1 else "are"
    message = f"{fluids[0].name}: no set was given, so {' and '.join(map(repr, used))} {verb} used"
    if any(best_of(one._names) not in (*used, "joint", "pressure") for one in unnamed.values()):
        warn(f"{message}; the set {BEST!r} is more accurate")
    else:
        note(message)


def warn_of_errors_left_out(fluid: Fluid) -> None:
    """Say which sets add nothing of their own to an uncertainty that is shown."""
    bare = [one for one in fluid.present if not one.allowances]
    if names := dict.fromkeys(one.set_name for one in bare):
        gases = " and ".join(dict.fromkeys(one.gas.key for one in bare))
        warn(f"{gases}: the set {'/'.join(names)!r} has no errors stated, so the uncertainty is too small")


def warn_of_pressure(fluid: Fluid, temperatures_K: Array) -> None:
    """Warn of each set that misses its gas's measured B(T), or is used well beyond those measurements."""
    for one in fluid.present:
        if (agreement := _agreement(one)) and agreement.missed:
            chi2 = f"χ²/N = {agreement.chi2_per_point:.3g}"
            warn(f"{one.gas.key}: the set {one.set_name!r} does not explain the measured B(T) ({chi2})")
        if span := _span_left(
            one, temperatures_K, BEYOND_DATA if one.fitted else FAR_BEYOND_DATA, ["pressure"]
        ):
            warn(f"{one.gas.key}: B(T) is extrapolated beyond its measurements, {span}")
    if pairs := [
        "-".join(fluid.components[i].gas.key for i in pair)
        for pair, binary in fluid.binaries.items()
        if binary.temperatures_K and _is_beyond(temperatures_K, binary.temperatures_K, FAR_BEYOND_DATA)
    ]:
        warn(
            f"{fluid.name}: the fitted k12 of {', '.join(pairs)} is extrapolated far beyond its measurements"
        )


def warn_of_electromagnetic(fluid: Fluid, temperatures_K: Array) -> None:
    """Warn of each set that is used far beyond all its gas's measurements."""
    for one in fluid.present:
        if span := _span_left(one, temperatures_K, FAR_BEYOND_DATA, EFFECTS):
            warn(
                f"{one.gas.key}: the set {one.set_name!r} is extrapolated far beyond all measurements, {span}"
            )


def warn_if_absurd(fluid: Fluid, results: Iterable[Result]) -> None:
    """Warn of the first coefficient that is far larger than any gas has."""
    for one in results:
        if size := EFFECTS[one.effect].size if one.effect in EFFECTS else None:
            usual = max(map(size, fluid.molecules)) if callable(size) else size
            if abs(one.value[i := np.argmax(np.abs(one.value))]) > ABSURD * usual:
                warn(
                    f"{one.gas}: {one.symbol} = {one.value[i]:.2g} {one.unit} at {one.temperatures_K[i]:g} K "
                    "is beyond any real gas; check the temperature, the parameters and their units"
                )
                return


def _span_left(one: Component, temperatures_K: Array, margin: float, effects: Iterable[str]) -> str:
    """Return the range of some measurements, if it is left.

    An ab initio set does not rest on them. It is doubted only far below them, where no gas is left but the
    lightest, and the temperature may be meant in Celsius.
    """
    measured = [row.measurement.temperature_K or 0 for row in used_rows(select_rows(one.gas), effects)]
    if not measured:
        return ""
    if as_set(one.parameters).allowances and not one.fitted:
        if FitOptions().system(one.molecule).quantum:
            return ""
        temperatures_K = np.minimum(temperatures_K, max(measured))
    return f"{min(measured):g} to {max(measured):g} K" if _is_beyond(temperatures_K, measured, margin) else ""


def _is_beyond(temperatures_K: Array, measured_K: Sequence[float], margin: float) -> bool:
    return bool(
        temperatures_K.min() < min(measured_K) / margin or temperatures_K.max() > max(measured_K) * margin
    )


def _agreement(one: Component) -> Agreement | None:
    for agreement in one.fitted.agreements if one.fitted else ():
        if agreement.effect == "pressure":
            return agreement
    measured = tuple(row for row in one.gas.measurements if row.effect == "pressure")
    return _assessed(one.molecule, measured, one.parameters, one.quantum) if measured else None


@lru_cache(maxsize=32)
def _assessed(
    molecule: Molecule, measured: tuple[Measurement, ...], given: AnySet, quantum: bool
) -> Agreement | None:
    options = FitOptions(tolerance=CHECKING_TOLERANCE, quantum=quantum)
    try:
        with held_warnings():
            return next(iter(assess(Gas(molecule.formula, molecule, measured), given, options)), None)
    except InputError:  # too cold for this set, or it fails in a way that its own integral reports
        return None
