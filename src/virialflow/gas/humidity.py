"""Humid air: the water that a relative humidity or a dew point stands for, and the state that follows.

Air that is saturated at the pressure p holds the mole fraction x_s = f p_s/p of water, where p_s is the
pressure of the pure vapour. The enhancement factor f follows from water's equal fugacity in both phases:

    f = (1 − x_dissolved) exp[v (p − p_s)/RT] φ_pure(p_s) / φ_water(x_s, p)

Here v is the molar volume of the liquid or the ice. The relative humidity is x/x_s, and the dew point is the
temperature at which x = x_s, at the same pressure.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from scipy.constants import R, centi

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.fitting.bands import Contribution, Input
from virialflow.gas import coefficients, water
from virialflow.gas.equations import THIRD, Conditions, density_mol_cm3
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import Property, State
from virialflow.gas.states import third_tolerance
from virialflow.integration.schedule import Request
from virialflow.progress import working

Kind = Literal["relative_humidity", "dew_point"]

TRACE = 1e-15  # of water in dry air, which so keeps its fugacity coefficient
MOST_STEPS = 100
THIRD_UNCERTAINTY = 0.5  # of C's share in f, which comes from rare and strongly polar triples


@dataclass(frozen=True)
class Humidity:
    """The humidity of one state, as it was read."""

    temperature_K: float
    pressure_Pa: float
    kind: Kind
    reading: float  # a share of 1, or the dew point in K
    uncertainty: float = 0.0
    over: water.Phase | None = None  # by default ice below 0 °C, and water above

    def __post_init__(self) -> None:
        if self.kind == "relative_humidity" and not 0 <= self.reading <= 1:
            hint = f"; for per cent, write {self.reading:g}%" if 1 < self.reading <= 100 else ""
            raise InputError(f"the relative humidity is {self.reading:g}, but must be from 0 to 1{hint}")
        if self.kind == "dew_point" and self.reading > self.temperature_K:
            above = f"is above the temperature, {self.temperature_K:g} K"
            raise InputError(f"the dew point, {self.reading:g} K, {above}; the air would be supersaturated")
        low, high = water.RANGE_K[self.phase]
        if not low <= self.saturation_K <= high:
            what = "dew point" if self.kind == "dew_point" else "temperature"
            hint = f"; for Celsius, write {self.saturation_K:g}C" if self.saturation_K < 100 else ""
            raise InputError(
                f"the {what} is {self.saturation_K:g} K, but a humidity over {self.phase} needs one from "
                f"{low:g} to {high:g} K{hint}"
            )
        if (partial_Pa := self.share * self.vapour_Pa) >= self.pressure_Pa:
            raise InputError(
                f"at {self.temperature_K:g} K that humidity means {partial_Pa:.5g} Pa of water vapour, but "
                f"the whole pressure is only {self.pressure_Pa:g} Pa"
            )

    @property
    def saturation_K(self) -> float:
        """The temperature of the saturated air to which the reading refers."""
        return self.reading if self.kind == "dew_point" else self.temperature_K

    @property
    def share(self) -> float:
        """The water in the air, over that in the saturated air."""
        return 1.0 if self.kind == "dew_point" else self.reading

    @property
    def phase(self) -> water.Phase:
        """What that air is saturated over."""
        return self.over or water.stable_phase(self.saturation_K)

    @property
    def vapour_Pa(self) -> float:
        """The pressure of the pure vapour there."""
        return water.vapour_pressure_Pa(self.saturation_K, self.phase)

    def mole_fraction(self, enhancement: float = 1.0) -> float:
        """Return that of water."""
        return self.share * enhancement * self.vapour_Pa / self.pressure_Pa

    @property
    def fraction_per_reading(self) -> float:
        """The derivative of that mole fraction by the reading, over the enhancement factor."""
        if self.kind == "relative_humidity":
            return self.vapour_Pa / self.pressure_Pa
        colder, warmer = (water.vapour_pressure_Pa(self.reading + step, self.phase) for step in (-0.01, 0.01))
        return (warmer - colder) / 0.02 / self.pressure_Pa


def with_water(fractions: Sequence[float], x_water: float) -> tuple[float, ...]:
    """Return the mole fractions of a dry gas with some water, which comes last."""
    x_water = max(x_water, TRACE)
    return *((1 - x_water) * x / math.fsum(fractions) for x in fractions), x_water


def moistened(fluid: Fluid, x_water: float) -> Fluid:
    """Return a fluid whose last gas is water, with another amount of that."""
    assert fluid.fractions
    return replace(fluid, fractions=with_water(fluid.fractions[:-1], x_water))


def enhancement_factor(fluid: Fluid, humidity: Humidity, b: Array, c: Array) -> float:
    """Return f, from Bᵢⱼ and Cᵢⱼₖ of the gases that are present, at the temperature of saturation.

    Above its boiling point water cannot saturate the air, and f is 1 by convention.
    """
    temperature_K, phase = humidity.saturation_K, humidity.phase
    p, p_s = humidity.pressure_Pa, humidity.vapour_Pa
    if p_s >= p:
        return 1.0
    molecules, dry = zip(*fluid.composition[:-1], strict=True)
    solubilities = [water.solubility_per_Pa(one.formula, temperature_K, phase) for one in molecules]

    def ln_phi(x: Array, pressure_Pa: float) -> float:
        at, second, third = _conditions(humidity, pressure_Pa), b @ x, c @ x @ x
        (rho,) = density_mol_cm3(at, {"pressure": np.array([second @ x]), THIRD[0]: np.array([third @ x])})
        z = 1 + second @ x * rho + third @ x * rho**2
        return float(2 * second[-1] * rho + 1.5 * third[-1] * rho**2 - np.log(z))

    poynting = water.molar_volume_cm3_mol(temperature_K, phase) * centi**3 * (p - p_s) / (R * temperature_K)
    condensed, f = ln_phi(np.array(with_water(dry, 1.0)), p_s) + poynting, 1.0
    for _ in range(MOST_STEPS):
        x = np.array(with_water(dry, f * p_s / p))
        before, f = f, (1 - p * float(x[:-1] @ solubilities)) * math.exp(condensed - ln_phi(x, p))
        if abs(f - before) < 1e-13:
            return f
    raise InputError(
        f"{fluid.name}: at {temperature_K:g} K and {p:g} Pa saturated air is too dense for the virial "
        "expansion; give the mole fraction of H2O in place of a humidity"
    )


def _conditions(humidity: Humidity, pressure_Pa: float) -> Conditions:
    """Return the state of saturation at some pressure, with no more than its density needs."""
    temperature_K, unknown = np.array([humidity.saturation_K]), np.array([math.nan])
    return Conditions(temperature_K, "pressure", np.array([pressure_Pa]), math.nan, unknown, math.nan)


def _enhancement(
    fluid: Fluid, humidity: Humidity, tolerance: float, third: bool
) -> tuple[float, tuple[Contribution, ...]]:
    """Return f, and what the uncertainties of the Bᵢⱼ and the Cᵢⱼₖ add to its own."""
    request, count = Request("pressure", np.array([humidity.saturation_K])), len(fluid.present)
    c: Array = np.zeros((count,) * 3)
    if third:
        loosened = third_tolerance(fluid, _conditions(humidity, humidity.pressure_Pa), tolerance)
        c = coefficients.triples(fluid, request.temperatures(), loosened).value[..., 0, 0]

    def of_pairs(values: Array, triples: Array = c) -> float:
        b = np.zeros((count, count))
        b[np.triu_indices(count)] = values
        return enhancement_factor(fluid, humidity, b + np.triu(b, 1).T, triples)

    def coarse(moved: Fluid) -> Array:
        return np.concatenate([one.on_grid((request,))[request] for one in moved.interactions])

    exact = np.concatenate([one.value for one in coefficients.by_pair(fluid, [request], tolerance)[request]])
    offset = exact - coarse(fluid)
    with working(f"{fluid.name}: finding the enhancement factor"):
        band = fluid.band(lambda moved: [of_pairs(coarse(moved) + offset)])
    f = of_pairs(exact)
    of_third = np.array([of_pairs(exact, (1 + THIRD_UNCERTAINTY) * c) - f])
    parts = (*band.contributions, Contribution("model", fluid.name, THIRD[0], of_third)) if band else ()
    return f, parts


def humid_state(
    fluids: tuple[Fluid, Fluid],
    humidity: Humidity,
    state_at: Callable[[tuple[Fluid, Fluid], float], State],
    tolerance: float,
    third: bool,
) -> State:
    """Return one state of humid air, with its water and its enhancement factor.

    `state_at` gives the state of some fluids, whose water condenses at the partial pressure that it is told.
    """
    f, of_f = _enhancement(moistened(fluids[0], humidity.mole_fraction()), humidity, tolerance, third)
    x, temperature_K = humidity.mole_fraction(f), humidity.temperature_K
    limit_Pa = math.inf
    if temperature_K < water.CRITICAL_K:
        limit_Pa = f * water.vapour_pressure_Pa(temperature_K, water.stable_phase(temperature_K))

    def at(x_water: float, condensing_Pa: float) -> State:
        return state_at((moistened(fluids[0], x_water), moistened(fluids[1], x_water)), condensing_Pa)

    state = at(x, limit_Pa)
    of_x = tuple(one._replace(change=one.change * x / f) for one in of_f)
    state["mole_fraction_H2O"] = _beside(state["pressure"], "mole_fraction_H2O", x, of_x)
    state["enhancement_factor"] = _beside(state["pressure"], "enhancement_factor", f, of_f)
    if humidity.uncertainty:
        step = f * humidity.fraction_per_reading * humidity.uncertainty
        share = min(1.0, (1 - x) / 2 / step)  # the air must not become all water
        wetter = at(x + share * step, math.inf)
        changes = {name: (one.value - state[name].value) / share for name, one in wetter.items()}
        changes |= {"mole_fraction_H2O": np.array([step]), "enhancement_factor": np.zeros(1)}
        unit = "K" if humidity.kind == "dew_point" else "1"
        reading = Input(np.array([humidity.reading]), humidity.uncertainty, unit)
        for name, change in changes.items():
            state[name] = _widened(state[name], Contribution("reading", "", humidity.kind, change, reading))
    return state


def _beside(pressure: Property, quantity: str, value: float, parts: tuple[Contribution, ...]) -> Property:
    """Return a further property of the same state, a pure number."""
    uncertainty = np.array([math.hypot(*(one.change[0] for one in parts)) or math.nan])
    errors = uncertainty, np.zeros(1), np.zeros(1)
    where = pressure.temperatures_K, pressure.pressures_Pa
    return Property(
        pressure.gas, pressure.set, quantity, "1", *where, np.array([value]), *errors, None, parts
    )


def _widened(one: Property, part: Contribution) -> Property:
    uncertainty = np.hypot(np.nan_to_num(one.uncertainty), part.change)
    uncertainty = np.where(uncertainty > 0, uncertainty, np.nan)
    return replace(one, uncertainty=uncertainty, contributions=(*one.contributions, part))


def joined(states: Sequence[State]) -> State:
    """Return single states of the same gases as one result."""

    def of_source(parts: Sequence[Contribution]) -> Contribution:
        given = parts[0].input
        if given and isinstance(given.value, np.ndarray):
            given = given._replace(value=np.hstack([one.input.value for one in parts if one.input]))
        return parts[0]._replace(change=np.concatenate([one.change for one in parts]), input=given)

    def of_quantity(each: Sequence[Property]) -> Property:
        names = [name for name, field in vars(each[0]).items() if isinstance(field, np.ndarray)]
        arrays: dict[str, Any] = {name: np.concatenate([vars(one)[name] for one in each]) for name in names}
        sources = zip(*(one.contributions for one in each), strict=True)
        return replace(each[0], contributions=tuple(map(of_source, sources)), **arrays)

    shared = [name for name in states[0] if all(name in one for one in states)]
    whole = State({name: of_quantity([one[name] for one in states]) for name in shared})
    whole.caveat, whole.rests_on = states[0].caveat, states[0].rests_on
    return whole
