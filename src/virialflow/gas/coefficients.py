"""The one route from a gas, a pair or a mixture with its sets to coefficients with all their errors."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from scipy.constants import R

from virialflow import limits
from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, FIRST_VIRIALS, first_virial
from virialflow.effects.integrands import light_scattered
from virialflow.effects.system import Composition, System
from virialflow.errors import InputError, MissingPropertyError, Notice, held_warnings, note, warn
from virialflow.fitting.bands import Band, Contribution, of_property
from virialflow.fitting.values import band_grid
from virialflow.gas.binary import have_atoms
from virialflow.gas.budget import of_integration
from virialflow.gas.components import THIRD_PRESSURE, Component
from virialflow.gas.fluid import Fluid, HasGas, Interaction, Sample, distinct
from virialflow.gas.results import Result
from virialflow.integration.control import DEFAULT_TOLERANCE
from virialflow.integration.engine import Coefficient, Estimate, Grid
from virialflow.integration.schedule import Request
from virialflow.integration.third.results import ThirdVirials
from virialflow.molecule.properties import Molecule, Symmetry
from virialflow.molecule.units import covolume
from virialflow.pairs import integrate, integrate_roughly, resolve_each
from virialflow.potentials.atoms import TOLERANCE as ATOMS_TOLERANCE
from virialflow.progress import working
from virialflow.sets import SetOrPair
from virialflow.store import kept

FIRST = {first.name: effect for effect, first in FIRST_VIRIALS.items()}
JOULE_THOMSON = "joule_thomson"
LOOSER = 30  # the factor on the tolerance of a pair whose error is lost in that of its mixture
TRACE = 0.03  # a mole fraction
# The default tolerances of B(T) and of the electromagnetic effects, for a gas that `is_costly`.
COSTLY_TOLERANCES, COLD_TOLERANCES = (ATOMS_TOLERANCE, 2e-2), (5e-3, 5e-2)
DEEP_COLD = -10.0  # B/b₀ at about 0.6 of the critical temperature
MINOR = 0.01  # the weight of a pair in a mixture

_integrate = kept(Coefficient, Estimate, Grid)(integrate)


def coefficients_of(
    gas: Component | Fluid,
    requests: Sequence[Request],
    tolerance: float = DEFAULT_TOLERANCE,
    *,
    is_default: bool = False,
) -> list[Result]:
    """Return each request, for an effect, a first virial coefficient or μ_JT, with its band.

    The band holds the errors of the fitted parameters, the molecular properties, each k₁₂, each set's
    allowances and misses, and the integration. It is None where nothing but the integration has an error.
    A tolerance that `is_default`, and so not the user's, is loosened where a model is rough and costly.
    """
    fluid = gas if isinstance(gas, Fluid) else Fluid((gas,))
    results = converged(fluid, requests, tolerance, is_default)
    with np.errstate(over="ignore", invalid="ignore"), working(f"{fluid.name}: finding the uncertainty"):
        whole = fluid.band(lambda moved: on_grid(moved, requests)) if requests else None
        ends = np.cumsum([0, *(len(one.value) for one in results)])
        return [with_band(fluid, one, whole, slice(*ends[i : i + 2])) for i, one in enumerate(results)]


def converged(
    fluid: Fluid, requests: Sequence[Request], tolerance: float, is_default: bool = False
) -> list[Result]:
    """Return each request to a tolerance, without a band."""
    return mixed(fluid, requests, by_pair(fluid, requests, tolerance, is_default), tolerance)


def by_pair(
    fluid: Fluid, requests: Sequence[Request], tolerance: float, is_default: bool = False
) -> dict[Request, list[Coefficient]]:
    """Return each integral over pairs that the requests need, for each of the fluid's interactions."""
    if not (integrals := integrals_of(requests)):
        return {}
    pairs = (_integrated(one, integrals, tolerance, is_default) for one in fluid.interactions)
    return dict(zip(integrals, map(list, zip(*pairs, strict=True)), strict=True))


def mixed(
    fluid: Fluid, requests: Sequence[Request], pairs: dict[Request, list[Coefficient]], tolerance: float
) -> list[Result]:
    """Return each request, with the integrals of `by_pair`."""
    weights = [one.weight for one in fluid.interactions]
    sums = {integral: _weighted_sum(weights, parts) for integral, parts in pairs.items()}
    sums |= {r: _third(fluid, r, tolerance) for r in requests if r.effect == THIRD_PRESSURE}
    results = (_result(fluid, fluid.set_name, request, sums.get(_integral(request))) for request in requests)
    return [replace(one, rests_on=fluid.rests_on) for one in results]


def first_coefficients(sample: Sample[HasGas], requests: Sequence[Request]) -> list[Result]:
    """Return first virial coefficients, which need no set, with the uncertainty due to the properties."""
    results = []
    for request in requests:
        result = _result(sample, "", request, None)

        def change(varied: Composition, request: Request = request, value: Array = result.value) -> Array:
            return first_of(varied, request) - value

        band = Band.of(result.value, of_properties(sample, change, stated=True))
        results.append(replace(result, band=band) if band.uncertainty.any() else result)
    return results


def of_properties(
    sample: Sample[HasGas], change: Callable[[Composition], Array], stated: bool
) -> list[Contribution]:
    """Return what the molecular properties add to a function of the composition.

    Those are the uncertainties that are assumed where a file states none, and if asked the `stated` ones.
    """
    members = list(zip(sample.present, sample.composition, strict=True))
    contributions = []
    for moved in distinct(sample.present):
        for variation in (*(moved.gas.variations if stated else ()), *moved.gas.assumed_variations):
            varied = tuple((variation.molecule if one == moved else m, x) for one, (m, x) in members)
            contributions.append(of_property(moved.gas, variation, change(varied)))
    return contributions


def _integrated(
    pair: Interaction, requests: tuple[Request, ...], tolerance: float, is_default: bool
) -> list[Coefficient]:
    """Integrate one pair, more loosely the less it counts in a mixture."""
    of_kind = _default_tolerances(pair, requests, tolerance) if is_default else (tolerance, tolerance)
    kinds = {one: is_electromagnetic(one.effect) for one in requests}
    tolerances = {one: _loosened(pair, kind, of_kind[kind]) for one, kind in kinds.items()}
    results: dict[Request, Coefficient] = {}
    for loosened in dict.fromkeys(tolerances.values()):
        own = tuple(one for one in requests if tolerances[one] == loosened)
        system = pair.system(own)
        with held_warnings(partial(_pass_on, pair)), working(f"{system.name}: integrating"):
            if loosened:
                each = _integrate(system, pair.parameters, own, loosened)
            else:
                each = _integrate_roughly(system, pair.parameters, own)
        results.update(zip(own, each, strict=True))
    return [results[one] for one in requests]


def _default_tolerances(pair: Interaction, requests: Sequence[Request], least: float) -> tuple[float, float]:
    """Return the tolerances of B(T) and of the electromagnetic effects, where the user has given none.

    Those of costly atoms stay far below the model's own error. In the deep cold that error grows, and the
    narrow wells need the finest grids. Warmer temperatures share the grid, and so get far smaller errors.
    """
    if not (have_atoms(*pair.members) and any(map(is_costly, pair.members))):
        return least, least
    coldest = Request("pressure", min(one.temperatures().min() for one in requests))
    size_nm = float(np.mean([one.molecule.typical_size_nm for one in pair.members]))
    is_cold = pair.on_grid((coldest,))[coldest][0] < DEEP_COLD * covolume(size_nm)
    of_b, electromagnetic = COLD_TOLERANCES if is_cold else COSTLY_TOLERANCES
    return max(least, of_b), max(least, electromagnetic)


def _loosened(pair: Interaction, electromagnetic: bool, tolerance: float) -> float | None:
    """Return the tolerance of one pair of a fluid, or None if one coarse grid will do.

    Only the atoms of a mixture get that, since they are costly. B of a rare pair still sets the fugacity of a
    trace in a main gas, so it gets it only if both gases are traces.
    """
    loose = max(tolerance, min(LOOSER * tolerance, 0.01))
    if not (pair.medium and have_atoms(*pair.members)):
        return loose if pair.is_rare else tolerance
    molecules = [one.molecule for one in pair.members]
    are_traces = all(x < TRACE for molecule, x in pair.medium if molecule in molecules)
    is_enough = tolerance >= ATOMS_TOLERANCE and not pair.system().quantum
    if pair.is_rare and is_enough and (electromagnetic or are_traces):
        return None
    return loose if pair.is_rare or electromagnetic else tolerance  # the model's own error is far larger


@kept(Coefficient, Estimate, Grid)
def _integrate_roughly(
    system: System, parameters: SetOrPair, requests: Sequence[Request]
) -> list[Coefficient]:
    return integrate_roughly(system, parameters, requests, band_grid(system, parameters))


def _pass_on(pair: Interaction, notice: Notice) -> None:
    """Warn of a pair's shortcoming, or merely note one that a fit makes up for.

    A fitted k₁₂ does so for a stand-in, and fitted sets for the quantum effects of a minor pair.
    """
    is_minor = pair.weight < MINOR and all(one.fitted for one in pair.members)
    is_absorbed = {"stand-in": bool(pair.binary.sensitivity), "quantum": is_minor}
    (note if is_absorbed.get(notice.kind) else warn)(notice)


def on_grid(fluid: Fluid, requests: Sequence[Request]) -> Array:
    """Return the requests end to end, on a coarse, fixed grid, which is good for differences."""
    integrals = integrals_of(requests)
    pairs = [(one.weight, one.on_grid(integrals)) for one in fluid.interactions] if integrals else []

    def value(request: Request) -> Array:
        if request.effect in FIRST:
            return first_of(fluid.composition, request)
        if request.effect == THIRD_PRESSURE:
            return _rough_third(fluid, request)
        return np.asarray(_factor(fluid, request) * sum(w * one[_integral(request)] for w, one in pairs))

    return np.concatenate([value(request) for request in requests])


def _rough_third(fluid: Fluid, request: Request) -> Array:
    """Return Σ xᵢCᵢᵢᵢ, which changes much as C does, and is far cheaper.

    That would let a trace of water, whose own C is a thousand times that of air, lead the sum. An unlike
    triple is nearer to the geometric mean of its three, so no gas counts beyond what that rule allows it.
    """
    pure = [(x, fluid.pair(i, i)) for i, x in enumerate(fluid.fractions or ()) if x]
    x, c = np.array([x for x, _ in pure]), np.array([one.on_grid((request,))[request] for _, one in pure])
    sizes = np.cbrt(np.abs(c)) + 1e-9
    return np.asarray(x @ (c * np.minimum(2 * (x @ sizes) / sizes, 1) ** 2))


def requests_at(
    names: Sequence[str], temperatures_K: Array, wavelength_nm: float | None = None
) -> list[Request]:
    """Return a request for each name."""
    return [Request(name, temperatures_K, wavelength_nm if is_optical(name) else None) for name in names]


def split_by_fluid(
    fluids: tuple[Fluid, Fluid], requests: Sequence[Request]
) -> list[tuple[Fluid, list[Request]]]:
    """Return each fluid with its requests: the second takes the electromagnetic ones.

    Equal fluids count as one, so that the errors of all its coefficients stay correlated.
    """
    second = [one for one in requests if is_electromagnetic(one.effect)] if fluids[0] != fluids[1] else []
    shares = [one for one in requests if one not in second], second
    return [(fluid, own) for fluid, own in zip(fluids, shares, strict=True) if own]


def tolerance_of(fluid: Fluid, tolerance: float = DEFAULT_TOLERANCE) -> float:
    """Return the tolerance to ask of a fluid: looser if the integrals of a set converge slowly."""
    sets = (used.parameter_set for one in fluid.present for used in (one, *one.substitutes))
    return max(tolerance, *(one.potential.least_tolerance for one in sets))


def is_costly(one: Component) -> bool:
    """Whether a gas has the atoms of a non-linear molecule, whose integrals are over five angles."""
    return have_atoms(one) and one.molecule.symmetry is Symmetry.NONLINEAR


def is_electromagnetic(name: str) -> bool:
    """Whether a quantity is a second virial coefficient that does not follow from B(T)."""
    return name in EFFECTS and EFFECTS[name].electromagnetic


def is_optical(name: str) -> bool:
    """Whether a quantity depends on the wavelength."""
    effect = EFFECTS.get(FIRST.get(name, name))
    return effect is not None and effect.optical


def wavelength_for(sample: Sample[HasGas], wavelength_nm: float | None) -> float | None:
    """Check a wavelength, or choose the longest of the molecules' defaults at which all of them are known."""
    if wavelength_nm is not None:
        low, high = limits.WAVELENGTH_RANGE_NM
        if not low <= wavelength_nm <= high:
            raise InputError(f"the wavelength {wavelength_nm:g} nm is not between {low:g} and {high:g} nm")
        return wavelength_nm
    firsts = [m.optical().wavelength_nm for m in sample.molecules if m.optical_polarizabilities]
    shared = [nm for nm in firsts if not missing_for(sample, Request("refractivity", 300.0, nm))]
    return max(shared or firsts, default=None)


def missing_for(sample: Sample[HasGas], request: Request) -> str:
    """Return why a request cannot be computed, or nothing if it can. It fetches each property needed."""
    molecules = [one.gas.molecule for one in sample.components]
    for molecule in molecules if request.effect in FIRST or is_electromagnetic(request.effect) else ():
        if not molecule.polarizability_is_known:
            return "a force field has no polarizability; name a gas that has one, and give the file by --set"
    try:
        medium = sample.composition if sample.fractions or request.effect in (*FIRST, THIRD_PRESSURE) else ()
        _factor(sample, request)
        for i, j in sample.pair_indices if request.effect in EFFECTS else ():
            system = System(molecules[i], None if i == j else molecules[j], composition=medium)
            EFFECTS[request.effect].weights(system, request.temperatures())
        for molecule in sample.molecules if is_optical(request.effect) else ():
            molecule.optical(request.wavelength_nm)
    except MissingPropertyError as reason:
        return str(reason)
    return ""


def computable(sample: Sample[HasGas], requests: Sequence[Request], insist: bool = False) -> list[Request]:
    """Return the requests that can be computed. Each other is an error, or is left out with a warning."""
    reasons = {request: missing_for(sample, request) for request in requests}
    for reason in dict.fromkeys(filter(None, reasons.values())):
        lacking = ", ".join(request.effect for request in requests if reasons[request] == reason)
        if insist:
            raise MissingPropertyError(f"{sample.name}: cannot compute {lacking}: {reason}")
        warn(f"{sample.name}: left out {lacking}: {reason}", "left out", gas=sample.name)
    return [request for request in requests if not reasons[request]]


def _integral(request: Request) -> Request:
    return replace(request, effect="isothermal_joule_thomson") if request.effect == JOULE_THOMSON else request


def integrals_of(requests: Sequence[Request]) -> tuple[Request, ...]:
    """Return what has to be integrated over pairs for some requests."""
    over_pairs = [request for request in requests if request.effect not in (*FIRST, THIRD_PRESSURE)]
    return tuple(dict.fromkeys(map(_integral, over_pairs)))


def _factor(sample: Sample[HasGas], request: Request) -> Array | float:
    """Return 1, or what turns φ₀ = B − T dB/dT into μ_JT = −φ₀/Cp. A cm³/J is 1/MPa."""
    return -1 / (R * sample.cp_over_R(request.temperatures())) if request.effect == JOULE_THOMSON else 1.0


def first_of(composition: Composition, request: Request) -> Array:
    """Return Σ xᵢAᵢ. The depolarization ratio is no such mean, but a ratio of two."""
    total = np.sum([x * _of_molecule(molecule, request) for molecule, x in composition], axis=0)
    if request.effect == "rho_0":
        return np.full(request.temperatures().shape, total[0] / total[1])
    return np.asarray(total)


@lru_cache(maxsize=256)
def _of_molecule(molecule: Molecule, request: Request) -> Array:
    if request.effect == "rho_0":
        return np.array(light_scattered(((molecule, 1.0),), request.wavelength_nm))
    return first_virial(molecule, FIRST[request.effect], request.temperatures(), request.wavelength_nm)


def _result(sample: Sample[HasGas], set_name: str, request: Request, integral: Coefficient | None) -> Result:
    name, nm = request.effect, integral.wavelength_nm if integral else request.wavelength_nm
    # The least certain origin counts, and that is the first by the alphabet: extrapolated before tabulated.
    origin = min(m.optical(nm).origin for m in sample.molecules) if nm else None
    if integral is None:
        value, unit = first_of(sample.composition, request), FIRST_VIRIALS[FIRST[name]].unit
        error, is_converged = 0 * value, np.isfinite(value)
    else:
        factor, unit = _factor(sample, request), integral.unit if name in EFFECTS else "K/MPa"
        value, error = factor * integral.value, np.abs(factor) * integral.error
        is_converged = integral.converged
    result = Result(sample.name, set_name, name, unit, request.temperatures(), value, error, is_converged, nm)
    return replace(result, polarizability=origin, coefficient=integral if name in EFFECTS else None)


def with_band(fluid: Fluid, result: Result, whole: Band | None, part: slice) -> Result:
    """Give a result its part of a band that was computed on the coarse grid, unless that part is empty."""
    if whole is None or not whole.uncertainty[part].any():
        return result
    band = whole.part(part).centred_on(result.value)
    if fluid.counts_integration:
        band = band.combined(Band.of(result.value, [of_integration(result.integration_error)]))
    return replace(result, band=band)


def _weighted_sum(weights: Sequence[float], parts: Sequence[Coefficient]) -> Coefficient:
    """Return a weighted sum of coefficients, term by term. Their integration errors add linearly."""

    def summed(estimates: Sequence[Estimate | None]) -> Estimate:
        present = [(w, one) for w, one in zip(weights, estimates, strict=True) if one]
        value, error = np.sum([(w * one.value, w * one.error) for w, one in present], axis=0)
        return Estimate(value, error, parts[0].gradient)

    total, names = summed(parts), dict.fromkeys(name for part in parts for name in part.terms)
    return replace(
        parts[0],
        value=total.value,
        error=total.error,
        terms={name: summed([part.terms.get(name) for part in parts]) for name in names},
        last_order=np.dot(weights, [part.last_order for part in parts]),
        converged=np.all([part.converged for part in parts], axis=0),
    )


def _third(fluid: Fluid, request: Request, tolerance: float) -> Coefficient:
    """Return C = Σᵢ Σⱼ Σₖ xᵢxⱼxₖ Cᵢⱼₖ to a tolerance."""
    with working(f"{fluid.name}: integrating C"):
        if len(fluid.composition) == 1:
            (pure,) = fluid.interactions
            return _integrate(pure.system(), pure.parameters, [request], tolerance)[0]
        return triples(fluid, request.temperatures(), tolerance).coefficient(
            [x for _, x in fluid.composition]
        )


def triples(fluid: Fluid, temperatures_K: Array, tolerance: float) -> ThirdVirials:
    """Return every Cᵢⱼₖ of the components that are present."""
    place = {i: rank for rank, i in enumerate(np.flatnonzero(fluid.fractions or ()).tolist())}
    parameters = {(place[i], place[j]): fluid.pair(i, j).parameters for i, j in fluid.pair_indices}
    quantum = any(one.quantum for one in fluid.present)
    # The fractions only say which triples are rare. Rounded, they let like mixtures share the integrals.
    rough = [2.0 ** round(math.log2(x)) for _, x in fluid.composition]
    with working(f"{fluid.name}: integrating C"):
        return _triples(fluid.molecules, rough, parameters, quantum, temperatures_K, tolerance)


@kept(ThirdVirials)
def _triples(
    molecules: Sequence[Molecule],
    fractions: Sequence[float],
    parameters: Mapping[tuple[int, int], SetOrPair],
    quantum: bool,
    temperatures_K: Array,
    tolerance: float,
) -> ThirdVirials:
    from virialflow.integration.third.convergence import third_virials

    pairs = resolve_each(molecules, parameters, quantum)
    return third_virials(pairs, temperatures_K, fractions=fractions, tolerance=tolerance)
