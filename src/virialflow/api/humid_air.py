"""The humidity of `state`: its arguments, the water that it adds to the air, and a state for each reading."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from virialflow.api.arguments import numbers, refuse, require_number
from virialflow.api.descriptions import Species
from virialflow.api.resolve import Loaded, has_its_set, load
from virialflow.arrays import Array
from virialflow.errors import InputError, held_warnings, listed, unknown, warn
from virialflow.files import units
from virialflow.files.bundled_facts import saturation
from virialflow.fitting.set_table import BEST
from virialflow.gas import water
from virialflow.gas.compositions import share_in
from virialflow.gas.equations import Reading
from virialflow.gas.fluid import Fluid, Sample
from virialflow.gas.humidity import Humidity, Kind, humid_state, joined, with_water
from virialflow.gas.results import State
from virialflow.gas_data import Gas
from virialflow.molecule.saturation import Saturation
from virialflow.progress import track

WATER = "H2O"


def humidities(
    states: tuple[Array, Reading, Array],
    relative_humidity: ArrayLike | None,
    dew_point_K: ArrayLike | None,
    uncertainty: float,
    over: water.Phase | None,
) -> list[Humidity]:
    """Check the arguments, and return the humidity of each state. Dry air has none.

    `states` are the temperatures, the kind of their readings, and those readings.
    """
    temperatures_K, reading, pressures_Pa = states
    require_number(humidity_uncertainty=uncertainty)
    if relative_humidity is None and dew_point_K is None:
        if uncertainty or over:
            raise InputError(
                "an uncertainty or a phase of the humidity needs a relative humidity or a dew point"
            )
        return []
    if relative_humidity is not None and dew_point_K is not None:
        raise InputError("give either the relative humidity or the dew point, not both")
    if reading != "pressure":
        raise InputError(
            f"a humidity needs the pressure; with a {reading}, give the mole fraction of {WATER}"
        )
    if over not in (None, *get_args(water.Phase)):
        raise InputError(unknown("phase", str(over), get_args(water.Phase)))
    kind: Kind = "dew_point" if relative_humidity is None else "relative_humidity"
    if not 0 <= uncertainty < (largest := 20 if kind == "dew_point" else 0.5):
        raise InputError(
            f"the humidity's uncertainty is {uncertainty:g}, but must be from 0 to below {largest}"
        )
    if kind == "dew_point":
        values = numbers("the dew point", dew_point_K, units.TEMPERATURE, "K")
    else:
        values = numbers("the relative humidity", _without_per_cent(relative_humidity))
    if not values.size or (
        1 not in (values.size, temperatures_K.size) and values.size != temperatures_K.size
    ):
        raise InputError(
            f"{values.size} humidities do not pair off with {temperatures_K.size} states; "
            "give as many of each, or one of either"
        )
    each = np.column_stack(np.broadcast_arrays(temperatures_K, pressures_Pa, values)).tolist()
    return [Humidity(T, p, kind, value, uncertainty, over) for T, p, value in each]


def _without_per_cent(given: object) -> object:
    """Return numbers in place of text such as `50%`."""
    if isinstance(given, list | tuple):
        return [_without_per_cent(one) for one in given]
    try:
        return share_in(given.strip()) if isinstance(given, str) else given
    except ValueError:
        refuse("the relative humidity", given, "a number from 0 to 1, or text such as '50%'")


def humidified(dry: Sample[Loaded], states: Sequence[Humidity]) -> Sample[Loaded]:
    """Return the air with about as much water as its wettest state has.

    The water takes the set that is named for the air, or else `best`.
    """
    formulas = [molecule.formula for molecule in dry.molecules]
    if WATER in formulas:
        raise InputError(f"{dry.name} holds water already; give either its mole fraction or a humidity")
    if others := [formula for formula in formulas if formula not in water.HENRY]:
        raise InputError(
            f"a humidity is for air, or another mixture of {listed(water.HENRY)}; "
            f"with {listed(others)}, give the mole fraction of {WATER}"
        )
    name = dry.components[0].species.parameters
    species = Species(WATER, name if isinstance(name, str) else BEST)
    vapour = load(species if has_its_set(species) else Species(WATER, BEST)).components
    fractions = with_water(dry.fractions or (), max(one.mole_fraction() for one in states))
    return Sample((*dry.components, *vapour), fractions, dry.binaries, f"humid {dry.name}")


def humid_states(
    fluids: tuple[Fluid, Fluid],
    states: Sequence[Humidity],
    state_of: Callable[..., State],
    pressure_uncertainty: float,
    tolerance: float,
    third: bool,
) -> State:
    """Return the states one after another, since each has a composition of its own.

    `state_of` is that of `gas.states`, with all its keywords given but `saturation`.
    """

    def state_at(one: Humidity, moist: tuple[Fluid, Fluid], condensing_Pa: float) -> State:
        temperature_K, pressure_Pa = np.array([one.temperature_K]), np.array([one.pressure_Pa])

        def in_air(gas: Gas) -> Saturation | None:
            """Give water the vapour pressure that it has in this air, so that 100 % is no cause to warn."""
            curve = saturation(gas)
            if not curve or gas.key != WATER or math.isinf(pure_Pa := curve.pressure_Pa(temperature_K)[0]):
                return curve
            return replace(curve, critical_Pa=curve.critical_Pa * (1 + 1e-9) * condensing_Pa / pure_Pa)

        reading = pressure_Pa, pressure_uncertainty
        return state_of(moist, temperature_K, "pressure", reading, saturation=in_air)

    with held_warnings(warn):
        each = track(states, fluids[0].name) if len(states) > 1 else states
        return joined([humid_state(fluids, one, partial(state_at, one), tolerance, third) for one in each])
