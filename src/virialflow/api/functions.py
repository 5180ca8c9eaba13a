"""The public functions `compute`, `state` and `fit`, which the commands of the same names call."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from virialflow.api import advice, humid_air
from virialflow.api.arguments import (
    GAS,
    GasLike,
    Uncertain,
    check_model,
    numbers,
    refuse,
    require_number,
    with_uncertainty,
)
from virialflow.api.descriptions import AnyGas, Species, is_written_mixture
from virialflow.api.resolve import gas_of, load, own_set, resolve_kinds
from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS, FIVE_EFFECTS
from virialflow.errors import InputError, unknown, warn
from virialflow.files import units
from virialflow.files.bundled_facts import saturation
from virialflow.fitting.options import FitOptions
from virialflow.fitting.results import GasFit
from virialflow.fitting.set_table import BEST, SET_TABLE
from virialflow.gas import coefficients
from virialflow.gas.coefficients import FIRST, JOULE_THOMSON, is_electromagnetic
from virialflow.gas.equations import Reading
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import Result, Results, State, effect_meant
from virialflow.gas.states import SYMBOLS, state_of
from virialflow.gas.zeros import VANISHING, characteristic_temperatures
from virialflow.integration.schedule import Request
from virialflow.store import with_cache

NAMES = (*EFFECTS, JOULE_THOMSON, *FIRST, *VANISHING)
_RANGES = {"pressure": (0.0, 1e9), "refractivity": (0.0, 1.0), "permittivity": (1.0, 10.0)}


@with_cache
def compute(
    gas: AnyGas,
    temperatures_K: ArrayLike = (),
    effects: str | Sequence[str] | None = None,
    *,
    first: bool = False,
    wavelength_nm: float | None = None,
    max_order: int | None = None,
    quantum: bool | None = None,
    tolerance: float | None = None,
) -> Results:
    """Compute virial coefficients, and what follows from B(T), with their errors.

    A property Q of a gas at the molar density ρ is Q = A_Q + B_Q ρ + …, and B_Q is an average over
    pairs with the energy U. For the pressure it is B = −(N_A/2) ∫ ⟨exp(−U/kT) − 1⟩ dR.

    Parameters
    ----------
    gas : Species, Pair, Mixture, str, Path or a loaded gas
        What to compute. A bare name takes the default sets; ``Species(name, "best")`` is more accurate.
    temperatures_K : float, array or str
        The temperatures in K, or text such as ``"25C"`` or ``"200:400:50"``.
    effects : str or list of str, optional
        By default ``pressure`` (cm³/mol), ``dielectric`` and ``refractivity`` (cm⁶/mol²), ``kerr``
        (10⁻³⁰ C² m⁸ J⁻² mol⁻²) and ``scattering`` (cm³/mol), less any that the molecule lacks a property for.
        Others are ``third_pressure``, ``acoustic``, ``dB_dT``, ``d2B_dT2``, ``joule_thomson``,
        ``isothermal_joule_thomson``, ``boyle_temperature``, ``inversion_temperature``, ``A_eps``, ``A_R``,
        ``A_K`` and ``rho_0``. Symbols such as ``B``, ``B_eps`` and ``C`` serve too.
    first : bool
        Add the first virial coefficient of each effect that has one.
    wavelength_nm : float, optional
        Of the optical effects. By default the first that the molecule tabulates.
    max_order : int, optional
        The highest power of 1/R in the induction series, by default 15.
    quantum : bool, optional
        Whether B(T) includes quantum effects. By default it does for He, H₂ and a set made for them.
    tolerance : float, optional
        The relative tolerance of the integrals, by default 1e-4. With the set ``atoms`` it is 1e-3, or
        2e-2 for the electromagnetic effects of a non-linear molecule (5e-3 and 5e-2 in the deep cold).

    Returns
    -------
    Results
        A dictionary of each effect, with the arrays ``value``, ``uncertainty`` and ``integration_error``.
        The dictionary and its entries have ``to_frame()``, ``plot()`` and ``budget()``, which lists the
        sources of the uncertainty. An entry's ``covariance()`` is that between the temperatures.

    Examples
    --------
    >>> from virialflow import Species
    >>> round(compute(Species("CO2", "hohls-1"), 300, "pressure")["pressure"].value.item(), 1)
    -121.0

    References
    ----------
    A. D. Buckingham and J. A. Pople, Discuss. Faraday Soc. 22, 17 (1956).
    """
    names, sample = _effect_names(effects, first), load(gas)
    check_model(wavelength_nm, max_order, quantum, tolerance)
    temperatures = numbers("the temperatures", temperatures_K, units.TEMPERATURE, "K")
    if at_temperatures := [name for name in names if name not in VANISHING]:
        if not temperatures.size:
            raise InputError("no temperature was given; only the Boyle and inversion temperatures need none")
        temperatures = Request("pressure", temperatures).temperatures()
    if first and sample.fractions is None:
        raise InputError(f"{sample.name}: a pair has no first virial coefficients; give a mole fraction")
    requests = coefficients.requests_at(
        at_temperatures, temperatures, coefficients.wavelength_for(sample, wavelength_nm)
    )
    requests = coefficients.computable(sample, requests, insist=effects is not None)

    firsts = [one for one in requests if one.effect in FIRST]
    results = coefficients.first_coefficients(sample, firsts) if firsts else []
    for molecule in sample.molecules if any(one.effect == "A_K" for one in firsts) else ():
        if molecule.second_hyperpolarizability is None:
            message = f"{molecule.formula} has no second hyperpolarizability, so A_K lacks that share"
            warn(message, "left out", gas=molecule.formula, effect="A_K")
    requests = [one for one in requests if one.effect not in FIRST]
    zeros = [name for name in names if name in VANISHING]
    # By default B(T) and the electromagnetic coefficients have different sets, and so two fluids.
    kinds = sorted({is_electromagnetic(name) for name in (*zeros, *(one.effect for one in requests))})
    advice.warn_of_caveats(sample)
    if fluids := resolve_kinds(sample, kinds, max_order, quantum):
        advice.warn_of_defaults(sample, fluids)
        fluids = advice.against_measurements(sample, fluids, [*zeros, *(one.effect for one in requests)])
        results += _integrated((fluids[0], fluids[-1]), requests, zeros, temperatures, tolerance)
    return Results({one.effect: one for one in sorted(results, key=lambda one: names.index(one.effect))})


def _integrated(
    fluids: tuple[Fluid, Fluid],
    requests: list[Request],
    zeros: list[str],
    temperatures_K: Array,
    tolerance: float | None,
) -> list[Result]:
    """Return the requests and the temperatures at which B or φ₀ vanishes, and warn of any doubt."""
    is_default = tolerance is None
    fluid, tolerance = fluids[0], advice.chosen_tolerance(fluids[0], tolerance)
    results = list(characteristic_temperatures(fluid, zeros, tolerance).values()) if zeros else []
    b_used_at = [one.value for one in results]
    b_used_at += [temperatures_K for one in requests if not is_electromagnetic(one.effect)]
    for one, share in coefficients.split_by_fluid(fluids, requests):
        results += coefficients.coefficients_of(one, share, tolerance, is_default=is_default)
    if any(one.band for one in results):
        advice.warn_of_errors_left_out(fluid)
    if b_used_at:
        advice.warn_of_pressure(fluid, np.concatenate(b_used_at))
    else:
        advice.warn_of_electromagnetic(fluid, temperatures_K)
    advice.warn_if_absurd(fluid, results)
    return results


def _effect_names(effects: str | Sequence[str] | None, first: bool) -> list[str]:
    if not isinstance(effects, Iterable | None):
        refuse("effects", effects, "a name or a list of names")
    names = list(FIVE_EFFECTS if effects is None else [effects] if isinstance(effects, str) else effects)
    names = [effect_meant(str(name)) for name in names]
    for name in names:
        if name in (BEST, *SET_TABLE) and name not in NAMES:
            raise InputError(f"{name!r} is a set, not an effect; give it by --set, or Species(gas, {name!r})")
        if name not in NAMES:
            raise InputError(unknown("effect", name, NAMES))
    firsts = [name for name, effect in FIRST.items() if first and effect in names]
    return list(dict.fromkeys([*names, *firsts]))


@with_cache
def state(
    gas: AnyGas,
    temperature_K: ArrayLike,
    pressure_Pa: ArrayLike | None = None,
    *,
    refractivity: ArrayLike | None = None,
    permittivity: ArrayLike | None = None,
    reading_uncertainty: float = 0.0,
    relative_humidity: ArrayLike | None = None,
    dew_point_K: ArrayLike | None = None,
    humidity_uncertainty: float = 0.0,
    over: Literal["water", "ice"] | None = None,
    measured: Mapping[str, Uncertain] | None = None,
    third: bool | None = None,
    wavelength_nm: float | None = None,
    max_order: int | None = None,
    quantum: bool | None = None,
    tolerance: float | None = None,
) -> State:
    """Return the properties of a gas from its temperature and its pressure, n − 1 or relative permittivity.

    The molar density ρ follows from p = ρRT (1 + Bρ + Cρ²), or from the Lorentz–Lorenz equation
    (n² − 1)/(n² + 2) = ρ (A_R + B_R ρ) and its static counterpart.

    Parameters
    ----------
    gas : Species, Pair, Mixture, str, Path or a loaded gas
        As for `compute`. A pair needs its mole fraction.
    temperature_K : float, array or str
        In K, or text such as ``"25C"``. Temperatures and readings pair off, or one of either serves all.
    pressure_Pa, refractivity, permittivity : float or array
        Exactly one reading: the pressure in Pa (or text such as ``"5bar"``), n − 1, or ε/ε₀.
    reading_uncertainty : float
        The standard uncertainty of that reading.
    relative_humidity, dew_point_K : float, array or str, optional
        Either adds water to air at a given pressure: a share of 1 (or text such as ``"50%"``), or a
        temperature. The result then has the ``mole_fraction_H2O`` and the ``enhancement_factor`` too.
    humidity_uncertainty : float
        The standard uncertainty of that share, or of the dew point in K.
    over : {"water", "ice"}, optional
        The phase to which the humidity refers. By default it is ice below 0 °C.
    measured : dict, optional
        Coefficients that replace the model's, in the units of `compute`, with or without a standard
        uncertainty: ``{"B": (-15.2, 0.03), "A_R": 4.1957}``.
    third : bool, optional
        Whether to use the third virial coefficient C. By default it is used with the set ``"best"``.
    wavelength_nm, max_order, quantum, tolerance
        As for `compute`.

    Returns
    -------
    State
        A dictionary of each property, in SI units, with the arrays ``value``, ``uncertainty`` and
        ``truncation``. The dictionary and its entries have ``to_frame()``, ``plot()`` and ``budget()``.
        An entry's ``covariance()`` is that between the states.

    Examples
    --------
    >>> from virialflow import Species
    >>> state(Species("CO2", "hohls-1"), "25C", "1bar")["density"].value.round(3)
    array([1.784])

    References
    ----------
    E. A. Mason and T. H. Spurling, The Virial Equation of State (Pergamon, 1969).
    """
    offered: dict[Reading, ArrayLike | None] = {
        "pressure": pressure_Pa,
        "refractivity": refractivity,
        "permittivity": permittivity,
    }
    kinds = [kind for kind, values in offered.items() if values is not None]
    if len(kinds) != 1:
        raise InputError("give exactly one of the pressure, the refractivity and the permittivity")
    kind, sample = kinds[0], load(gas)
    readings = numbers(f"the {kind}", offered[kind], units.PRESSURE if kind == "pressure" else None, "Pa")
    temperatures, readings = _paired_off(
        numbers("the temperatures", temperature_K, units.TEMPERATURE, "K"), kind, readings
    )
    check_model(wavelength_nm, max_order, quantum, tolerance)
    require_number(reading_uncertainty=reading_uncertainty)
    if not 0 <= reading_uncertainty < math.inf:
        raise InputError(f"the reading's uncertainty is {reading_uncertainty:g}, but must be 0 or more")
    if not isinstance(measured, Mapping | None):
        refuse("measured", measured, "a dictionary such as {'B': (-15.2, 0.03)}")
    given = {str(name): with_uncertainty(f"the measured {name}", x) for name, x in (measured or {}).items()}
    if third is False and "C" in given:
        raise InputError("a measured C was given, but the third virial coefficient is switched off")

    if third is None:
        third = "C" in given or all(one.species.parameters == BEST for one in sample.components)
    if sample.fractions is None:
        raise InputError(f"{sample.name}: the state of a mixture needs its mole fraction")
    conditions = temperatures, kind, readings
    if humid := humid_air.humidities(conditions, relative_humidity, dew_point_K, humidity_uncertainty, over):
        if given and len(humid) > 1:
            raise InputError(
                "a measured coefficient of humid air holds for one state only; give one at a time"
            )
        sample = humid_air.humidified(sample, humid)
    nm = coefficients.wavelength_for(sample, wavelength_nm)
    modelled = [
        name
        for symbol, name in SYMBOLS.items()
        if symbol not in given and name in EFFECTS and (third or symbol != "C")
        if not coefficients.missing_for(sample, Request(name, temperatures, nm))
    ]
    kinds_of_effect = [False, True] if any(map(is_electromagnetic, modelled)) else [False]
    fluids = resolve_kinds(sample, kinds_of_effect, max_order, quantum)
    advice.warn_of_caveats(sample)
    advice.warn_of_defaults(sample, fluids)
    if "B" in given:  # the model's B then serves only for its derivatives, and its misses are no concern
        modelled = list(filter(is_electromagnetic, modelled))
    fluids = advice.against_measurements(sample, fluids, modelled)
    thermal = fluids[0]
    if "B" not in given:
        advice.warn_of_pressure(thermal, temperatures)
    is_default = tolerance is None
    both, tolerance, third = (thermal, fluids[-1]), advice.chosen_tolerance(thermal, tolerance), bool(third)
    in_model = partial(
        state_of, measured=given, wavelength_nm=nm, tolerance=tolerance, third=third, is_default=is_default
    )
    if humid:
        result = humid_air.humid_states(both, humid, in_model, reading_uncertainty, tolerance, third)
    else:
        result = in_model(both, temperatures, kind, (readings, reading_uncertainty), saturation=saturation)
    if any(np.isfinite(one.uncertainty).any() for one in result.values()):
        advice.warn_of_errors_left_out(thermal)
    return result


def _paired_off(temperatures: Array, kind: Reading, readings: Array) -> tuple[Array, Array]:
    """Check the temperatures and the readings, and return as many of each."""
    if not temperatures.size:
        raise InputError("no temperature was given")
    temperatures = Request("pressure", temperatures).temperatures()
    if not readings.size:
        raise InputError(f"the {kind} must be one number or a list of numbers")
    if 1 not in (temperatures.size, readings.size) and temperatures.size != readings.size:
        raise InputError(
            f"{temperatures.size} temperatures do not pair off with {readings.size} values of the {kind}; "
            "give as many of each, or one of either"
        )
    low, high = _RANGES[kind]
    for reading in readings[~((readings >= low) & (readings < high))]:
        meaning = {"pressure": "in Pa", "refractivity": "n − 1", "permittivity": "ε/ε₀"}[kind]
        raise InputError(f"the {kind} ({meaning}) is {reading:g}, but must be from {low:g} to below {high:g}")
    temperatures, readings = np.broadcast_arrays(temperatures, readings)
    return temperatures, readings


def fit(gas: GasLike | Species, options: FitOptions | None = None) -> GasFit:
    """Fit a gas's parameter sets to its measurements.

    The set ``pressure`` minimises χ² = Σ ((B − B_model)/u)² over the measured B(T). Candidates along the
    valley of that χ² are pruned to their Pareto front on another effect, and the set ``joint`` is refined
    on all effects. Each set of the gas's own that lists ``fit`` is fitted too.

    Parameters
    ----------
    gas : str, Path, a loaded gas or Species
        A bundled gas's formula or name, a folder, a YAML file, or what `load_gas` returns, which may
        hold measurements of yours. Of a `Species`, only its set is fitted: ``Species("N2", "extended")``,
        ``Species("CO2", "sites.yaml")``, or a `ParameterSet` that lists ``fit``, which is named ``given``.
    options : FitOptions, optional
        ``FitOptions(extra_sets=("atoms", "extended"))`` adds those two sets.

    Returns
    -------
    GasFit
        Its ``sets`` holds each fitted set by name. It has ``to_frame()`` and ``plot()``, and
        ``Species(gas, fit=result)`` computes with it.

    Examples
    --------
    >>> fit("krypton").pressure.status
    'determined'

    References
    ----------
    J. Hohls, thesis, University of Natal (1997).
    """
    from virialflow.fitting import stages

    if not isinstance(gas, GasLike | Species):
        refuse("gas", gas, f"a Species, {GAS}")
    if not isinstance(options, FitOptions | None):
        refuse("options", options, "FitOptions(...), as in fit(load_gas(gas, measurements), FitOptions())")
    species, options = gas if isinstance(gas, Species) else Species(gas), options or FitOptions()
    if is_written_mixture(species):
        raise InputError(f"{species.gas} is a mixture, and only a pure gas can be fitted")
    if any((species.fit, species.exponent, species.shape_frame)):
        raise InputError("fit takes a Species with a gas and a set alone; give the rest in FitOptions(...)")
    loaded, name, given = gas_of(species), str(species.parameters), own_set(species)
    if not (given or loaded.molecule.polarizability_is_known):  # a force field alone has just its own sites
        given = next(iter(loaded.sets.items()))
    if species.parameters is None and not given:
        return stages.fit(loaded, options)
    if given:
        from virialflow.files.sets import with_something_to_fit

        name, own = given[0], with_something_to_fit(given[1], given[0])
        if not own.fit:
            names = [one.name for one in own.parameters]
            raise InputError(
                f"{loaded.key}: the set {name!r} lists nothing to fit; give its file the key fit, or make a "
                f"ParameterSet(potential, fit=[...]), with some of {', '.join(names)}"
            )
        loaded = replace(loaded, parameter_sets={name: own})
    return stages.fit(loaded, options, [name])
