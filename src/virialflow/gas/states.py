"""A gas at given conditions: its properties with their errors, and warnings where they fail."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.constants import R, centi

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, FIRST_VIRIALS
from virialflow.effects.system import Composition
from virialflow.errors import InputError, MissingPropertyError, held_warnings, note, unknown, warn
from virialflow.fitting.bands import Band, Contribution, Input
from virialflow.gas import coefficients, equations
from virialflow.gas.binary import have_atoms
from virialflow.gas.budget import of_integration
from virialflow.gas.coefficients import FIRST, first_of, missing_for, on_grid, requests_at, triples
from virialflow.gas.components import Component
from virialflow.gas.equations import NEEDS, THIRD, UNITS, Conditions, Reading
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import Property, State
from virialflow.gas_data import Gas
from virialflow.integration.schedule import Request
from virialflow.molecule.assumed import INTERNAL_HEAT_CAPACITY
from virialflow.molecule.saturation import Saturation
from virialflow.potentials.atoms import AtomsPotential
from virialflow.progress import working

SYMBOLS = {  # as a user names a measured coefficient
    "B": "pressure",
    "C": "third_pressure",
    "beta_a": "acoustic",
    "A_eps": "A_eps",
    "B_eps": "dielectric",
    "A_R": "A_R",
    "B_R": "refractivity",
    "A_K": "A_K",
    "B_K": "kerr",
    "rho_0": "rho_0",
    "B_rho": "scattering",
}
LARGEST_NEGLECTED = 1e-3  # of the first term that is left out, beside the 1 of Z
THIRD_TOLERANCE = 4e-4  # 2 % where C is sampled, which is below the error of its model
DILUTE_PA_PER_K, DILUTE_TOLERANCE = 700.0, 1e-2  # 10 %, below 2 bar at room temperature
# A molecule with so many atoms or more takes the same up to 15 bar, since 3 % would take half a minute.
MANY_ATOMS, VAPOUR_PA_PER_K = 6, 5000.0
ROUGH_TOLERANCE = 0.09  # 30 %, for the C that tells early whether the expansion has a root
ROUGH_MARGIN = 3.0  # how many of its errors that C may be off
LARGEST_SECOND_ORDER = 0.2  # of B_ε ρ beside A_ε, and likewise for B_R and B_K
ZERO_A_K = 1e-9  # in its usual unit; helium has 0.02
ROUNDING = 1e-14  # of a property: a smaller change is the arithmetic's, and no contribution

_NO_ROOT = "the {}-order expansion has no root: the gas is too dense, or a liquid"

Measured = Mapping[str, tuple[float, float]]  # each coefficient with its standard uncertainty


def state_of(
    fluids: tuple[Fluid, Fluid],
    temperatures_K: Array,
    kind: Reading,
    reading: tuple[Array, float],
    *,
    measured: Measured,
    wavelength_nm: float | None,
    tolerance: float,
    third: bool,
    saturation: Callable[[Gas], Saturation | None],
    is_default: bool = False,
) -> State:
    """Return every property that the molecules allow, at each temperature with its reading.

    The first fluid gives B, C, β_a and the first virial coefficients, and the second the rest. `reading`
    has a standard uncertainty too. `saturation` gives a gas's vapour pressure, where that is known.
    `is_default` says that the tolerance is not the user's.
    """
    fluid, nm = fluids[0], coefficients.wavelength_for(fluids[0], wavelength_nm)
    distinct, index = np.unique(temperatures_K, return_inverse=True)
    given = _checked(measured, fluid, distinct)
    names = [*SYMBOLS.values(), "dB_dT", "d2B_dT2"]
    names = names if third else [name for name in names if name not in (THIRD[0], "d2B_dT2")]
    requests = requests_at(names, distinct, nm)
    missing = {request.effect: missing_for(fluid, request) for request in requests}
    if not missing["A_K"] and np.abs(on_grid(fluid, [Request("A_K", distinct, nm)])).max() < ZERO_A_K:
        missing["A_K"] = "the Kerr effect of an isotropic molecule needs its second hyperpolarizability"
    cp = np.full(len(index), np.nan) if missing["acoustic"] else fluid.cp_over_R(temperatures_K)
    lacking = {
        name: why for name, why in missing.items() if why and (name not in given or name == "acoustic")
    }
    wanted = _possible(fluid.name, kind, lacking, nm)
    molar_mass = sum(x * molecule.molar_mass_g_mol for molecule, x in fluid.composition)
    at = Conditions(temperatures_K, kind, reading[0], molar_mass, cp, nm or math.nan)

    # `x` holds each coefficient at each state. B is computed even if measured, for a mixture's fugacities.
    x = {name: np.full(len(index), given.get(name, (np.nan,))[0]) for name in missing}
    modelled = [r for r in requests if r.effect == "pressure" or r.effect not in {*given, *lacking}]
    groups, errors = coefficients.split_by_fluid(fluids, modelled), {}
    for one, own in groups:
        pairs = coefficients.by_pair(one, own, tolerance, is_default)
        if own[0].effect == "pressure":
            x["partial_B"] = _partial(one, [pair.value for pair in pairs[own[0]]])[:, index]
        for result in coefficients.mixed(one, [r for r in own if r.effect != THIRD[0]], pairs, tolerance):
            if result.effect not in given:
                x[result.effect], errors[result.effect] = result.value[index], result.integration_error[index]
    if third:
        if THIRD[0] not in given and any(map(coefficients.is_costly, fluid.present)):
            _refuse_if_far_too_dense(fluid, at, x)
        each_triple = triples(fluid, distinct, third_tolerance(fluid, at, tolerance, is_default))
        c = _mean(fluid, each_triple.value)[..., index]
        x |= {name: row for name, row in zip(THIRD, c, strict=True) if name not in given}
        x["partial_C"] = _mean(fluid, each_triple.value, 2)[:, 0][:, index] - c[0]
        if THIRD[0] not in given:
            errors[THIRD[0]] = _mean(fluid, each_triple.error)[0, index]
    value = equations.properties(at, x)

    def change(steps: Mapping[str, Array | float]) -> Array:
        return np.asarray(equations.properties(at, x | {n: x[n] + step for n, step in steps.items()}) - value)

    def of_molecules(varied: Composition) -> Array:
        firsts = (request for request in modelled if request.effect in FIRST)
        return change({r.effect: first_of(varied, r)[index] - x[r.effect] for r in firsts})

    of_reading = equations.properties(replace(at, reading=at.reading + reading[1]), x) - value
    parts = [Contribution("reading", "", kind, of_reading, Input(*reading, UNITS[kind]))]
    for symbol, (size, step) in measured.items():
        given_as = Input(size, step, _unit_of(SYMBOLS[symbol]))
        parts.append(Contribution("measured", "", symbol, change({SYMBOLS[symbol]: step}), given_as))
    with working(f"{fluid.name}: finding the uncertainty"):
        parts += [part for one, own in groups for part in _contributions(one, own, at, x, index, given)]
    parts += coefficients.of_properties(fluid, of_molecules, stated=False)
    if fluid.counts_integration:  # or else the uncertainty is that of the user's inputs alone
        warmer = replace(at, cp_over_R=cp + INTERNAL_HEAT_CAPACITY * (cp - 2.5))
        parts.append(
            Contribution("property", fluid.name, "heat_capacity", equations.properties(warmer, x) - value)
        )
    integration = sum((np.abs(change({name: error})) for name, error in errors.items()), 0 * value)
    uncertainty, parts = _combined(value, parts, integration * all(one.counts_integration for one in fluids))
    neglected = equations.likely_neglected(x, fluid.covolume_cm3_mol, equations.density_mol_cm3(at, x))
    truncation = np.abs(equations.properties(at, x, neglected) - value)
    _warn_of_limits(fluid, at, x, neglected, _condensing(fluid, at, value[0], saturation))

    each = [f"fugacity_coefficient_{one.gas.key}" for one in fluid.present if len(fluid.present) > 1]
    labels = fluid.name, " and ".join(dict.fromkeys(one.set_name for one in fluids))
    state = State(
        {
            name: Property(
                *(*labels, name, UNITS.get(name, "1"), temperatures_K, value[0], value[i]),
                *(uncertainty[i], truncation[i], integration[i]),
                nm if any(map(coefficients.is_optical, NEEDS.get(name, ()))) else None,
                tuple(one.part(i) for one in parts),
            )
            for i, name in enumerate([*UNITS, *each])
            if name in wanted or name in each
        }
    )
    state.caveat = _caveat(fluid, kind, list(errors))
    state.rests_on = tuple(dict.fromkeys(basis for one in fluids for basis in one.rests_on))
    return state


def third_tolerance(fluid: Fluid, at: Conditions, tolerance: float, is_default: bool = False) -> float:
    """Return the tolerance of C. It hardly counts at a few bar, and is costly for a mixture or `atoms`."""
    potentials = [one.parameter_set.potential for one in fluid.present]
    is_large = all(
        isinstance(one, AtomsPotential) and len(one.atoms.atoms) >= MANY_ATOMS for one in potentials
    )
    limit = VAPOUR_PA_PER_K if is_default and is_large else DILUTE_PA_PER_K
    is_dilute = at.kind == "pressure" and bool(np.all(at.reading < limit * at.temperature_K))
    is_costly = len(fluid.present) > 1 or have_atoms(*fluid.present)
    return max(tolerance, DILUTE_TOLERANCE if is_dilute and is_costly else THIRD_TOLERANCE)


def _refuse_if_far_too_dense(fluid: Fluid, at: Conditions, x: Mapping[str, Array]) -> None:
    """Raise the error for states without a root before a costly C is converged, if a rough C settles it.

    A larger C only helps to a root, so the rough one is taken at the top of its range.
    """
    if not np.isnan(equations.density_mol_cm3(at, {**x, THIRD[0]: np.zeros(1)})).all():
        return
    distinct, index = np.unique(at.temperature_K, return_inverse=True)
    with held_warnings():
        rough = triples(fluid, distinct, ROUGH_TOLERANCE)
    largest = _mean(fluid, rough.value + ROUGH_MARGIN * rough.error)[0, index]
    if (failing := np.isnan(equations.density_mol_cm3(at, {**x, THIRD[0]: largest}))).all():
        raise InputError(_worded(fluid, at, failing, _NO_ROOT.format("third")))


def _unit_of(coefficient: str) -> str:
    return FIRST_VIRIALS[FIRST[coefficient]].unit if coefficient in FIRST else EFFECTS[coefficient].unit


def _combined(
    value: Array, parts: list[Contribution], integration: Array
) -> tuple[Array, list[Contribution]]:
    """Return the uncertainty and its parts. It is NaN where only the integration would make it up."""

    def without_rounding(one: Contribution) -> Contribution:
        return one._replace(change=np.where(np.abs(one.change) <= ROUNDING * np.abs(value), 0.0, one.change))

    parts = list(map(without_rounding, parts))
    is_known = Band.of(value, parts).uncertainty > 0
    parts.append(without_rounding(of_integration(np.where(is_known, integration, 0.0))))
    return np.where(is_known, Band.of(value, parts).uncertainty, np.nan), parts


def _caveat(fluid: Fluid, kind: Reading, modelled: list[str]) -> str:
    """Return which of A_ε and A_R have an assumed uncertainty, and warn if the density rests on one."""
    assumed = [
        name
        for name, tensor in (("A_eps", "static_polarizability"), ("A_R", "optical_polarizability"))
        if name in modelled
        and not all(any(v.name.startswith(tensor) for v in one.gas.variations) for one in fluid.present)
    ]
    if kind != "pressure" and NEEDS[kind][0] in assumed:
        message = f"the uncertainty of {NEEDS[kind][0]} is only assumed; give a measured one"
        warn(f"{fluid.name}: {message}", "no uncertainty", gas=fluid.name)
    for molecule in fluid.molecules if "A_K" in modelled else ():
        if molecule.second_hyperpolarizability is None:
            note(f"{molecule.formula} has no second hyperpolarizability, so A_K lacks that share", "left out")
    text = f"The uncertainty of {' and '.join(assumed)} is assumed, since a polarizability states none."
    return text if assumed else ""


def _mean(fluid: Fluid, values: Array, indices: int = 3) -> Array:
    """Return the mean of `[i, j, k, …]` over the mole fractions of its first indices."""
    for _ in range(indices):
        values = np.tensordot([x for _, x in fluid.composition], values, 1)
    return values


def _partial(fluid: Fluid, by_pair: Sequence[Array]) -> Array:
    """Return Σⱼ xⱼBᵢⱼ − B `[component, temperature]`, from the B of each interaction."""
    x = np.array(fluid.fractions)
    b = np.zeros((len(x), len(x), len(by_pair[0])))
    for (i, j), value in zip(fluid.pair_indices, by_pair, strict=True):
        b[i, j] = b[j, i] = value
    return np.asarray((x @ b)[x > 0] - x @ (x @ b))


def _contributions(
    fluid: Fluid,
    requests: list[Request],
    at: Conditions,
    x: dict[str, Array],
    index: np.ndarray,
    given: Measured,
) -> tuple[Contribution, ...]:
    """Return what the coefficients of one fluid add to the uncertainty of every property.

    Each varied fluid is integrated on the coarse grid only, and its change is added to the converged `x`.
    """
    integrals, count = coefficients.integrals_of(requests), requests[0].temperatures().size

    def coarse(moved: Fluid) -> dict[str, Array]:
        rows = zip(requests, on_grid(moved, requests).reshape(-1, count), strict=True)
        values = {request.effect: row for request, row in rows if request.effect not in given}
        if requests[0].effect == "pressure":
            pairs = [one.on_grid(integrals)[requests[0]] for one in moved.interactions]
            values["partial_B"] = _partial(moved, pairs)
        return values

    def properties(moved: Fluid) -> Array:
        changed = {name: x[name] + (row - best[name])[..., index] for name, row in coarse(moved).items()}
        return equations.properties(at, x | changed)

    best = coarse(fluid)
    band = fluid.band(properties)
    return band.contributions if band else ()


def _checked(measured: Measured, fluid: Fluid, temperatures_K: Array) -> Measured:
    """Return the measured coefficients by the names of their effects."""
    constant = ["A_R", "rho_0", *(["A_eps"] if not any(any(m.dipole) for m in fluid.molecules) else [])]
    for symbol, (value, uncertainty) in measured.items():
        if symbol not in SYMBOLS:
            raise InputError(unknown("coefficient", symbol, SYMBOLS))
        if not (math.isfinite(value) and 0 <= uncertainty < math.inf):
            raise InputError(f"the measured {symbol} needs a finite value, and an uncertainty of 0 or more")
        if symbol in ("A_eps", "A_R") and value <= 0:
            raise InputError(f"the measured {symbol} is {value:g}, but must be positive")
        if len(temperatures_K) > 1 and symbol not in constant:
            raise InputError(f"a measured {symbol} holds at one temperature only; give one at a time")
    return {SYMBOLS[symbol]: entry for symbol, entry in measured.items()}


def _possible(label: str, kind: Reading, lacking: Mapping[str, str], nm: float | None) -> list[str]:
    """Return the quantities whose coefficients are all there, and warn of the others."""
    reasons = {q: next((lacking[n] for n in NEEDS.get(q, ()) if n in lacking), "") for q in UNITS}
    if nm is None:
        reasons["kerr_constant"] = reasons["kerr_constant"] or "there is no wavelength"
    if reasons[kind]:
        raise MissingPropertyError(f"{reasons[kind]}; give a measured A_R and B_R to invert a refractivity")
    for reason in dict.fromkeys(filter(None, reasons.values())):
        lost = ", ".join(quantity for quantity in UNITS if reasons[quantity] == reason)
        warn(f"{label}: left out {lost}: {reason}", "left out", gas=label)
    return [quantity for quantity in UNITS if not reasons[quantity]]


def likely_saturation_Pa(gas: Component, temperatures_K: Array) -> Array:
    """Return a rule of thumb, on the low side, for a vapour pressure: where −Bρ = (b₀/B)²/2."""
    alone = Fluid((gas,))
    b, b0 = on_grid(alone, [Request("pressure", temperatures_K)]), alone.covolume_cm3_mol
    density = b0**2 / np.maximum(-b, b0) ** 3 / 2
    return np.where(b < -b0, density * (1 + b * density) * R * temperatures_K / centi**3, math.inf)


def _condensing(
    fluid: Fluid, at: Conditions, pressures_Pa: Array, saturation: Callable[[Gas], Saturation | None]
) -> list[tuple[np.ndarray, str]]:
    """Return the states in which each component is above its vapour pressure, with the words for it."""
    if at.kind == "pressure":
        pressures_Pa = at.reading
    findings = []
    for one, (_, x) in zip(fluid.present, fluid.composition, strict=True):
        curve, who = saturation(one.gas), one.gas.key if x < 1 else "the gas"
        limit = curve.pressure_Pa(at.temperature_K) if curve else likely_saturation_Pa(one, at.temperature_K)
        if (wet := x * pressures_Pa > limit).any():
            first, advice = np.flatnonzero(wet)[0], "look its vapour pressure up"
            if curve:
                kind = "sublimation" if at.temperature_K[first] < curve.triple_K else "vapour"
                advice = f"its {kind} pressure is {limit[first]:.3g} Pa"
                advice += f", and its partial pressure {x * pressures_Pa[first]:.3g} Pa" * (x < 1)
            findings.append((wet, f"{who} may condense; {advice}"))
    return findings


def _worded(fluid: Fluid, at: Conditions, failing: np.ndarray, words: str) -> str:
    """Return a sentence about the first of the states that fail."""
    first, more = np.flatnonzero(failing)[0], int(failing.sum()) - 1
    unit = " Pa" if at.kind == "pressure" else ""
    place = f"at {at.temperature_K[first]:g} K and the {at.kind} {at.reading[first]:g}{unit}"
    return f"{fluid.name}: {place}{f' (and {more} more)' if more else ''} {words}"


def _warn_of_limits(
    fluid: Fluid,
    at: Conditions,
    x: Mapping[str, Array],
    neglected: Array,
    condensing: list[tuple[np.ndarray, str]],
) -> None:
    rho = equations.density_mol_cm3(at, x)
    order, next_order = ("third", "fourth") if THIRD[0] in x else ("second", "third")
    rootless = np.isnan(rho), _NO_ROOT.format(order)
    if rootless[0].all():
        raise InputError(_worded(fluid, at, *rootless))
    findings = [rootless, *condensing]
    if (dense := neglected > LARGEST_NEGLECTED).any():
        words = f"the neglected {next_order} virial coefficient changes the density by roughly"
        findings.append(
            (dense, f"the {order}-order expansion no longer holds: {words} {100 * neglected[dense][0]:.2g} %")
        )
    for first, second, scale in ("A_eps", "dielectric", 1), ("A_R", "refractivity", 1), ("A_K", "kerr", 1e3):
        large = np.abs(scale * x[second] * rho) > LARGEST_SECOND_ORDER * np.abs(x[first])
        words = f"its second term is over {LARGEST_SECOND_ORDER:.0%} of its first"
        findings.append((large, f"the {second} expansion may not hold: {words}"))
    for failing, words in findings:
        if failing.any():
            warn(_worded(fluid, at, failing, words), "out of range", gas=fluid.name)
