"""The Boyle and inversion temperatures, at which B or the Joule–Thomson coefficient vanishes."""

from collections.abc import Sequence

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.gas.coefficients import converged, on_grid, requests_at, with_band
from virialflow.gas.fluid import Fluid
from virialflow.gas.results import Result
from virialflow.progress import working

VANISHING = {"boyle_temperature": "pressure", "inversion_temperature": "isothermal_joule_thomson"}
SEARCHED_K = np.geomspace(10.0, 40_000.0, 250)
NEARBY = 1.25  # the factor within which the zero of a varied fluid is sought first
NEWTON_STEPS = 5


def characteristic_temperatures(fluid: Fluid, names: Sequence[str], tolerance: float) -> dict[str, Result]:
    """Return the Boyle temperature, where B = 0, or the inversion temperature, where φ₀ = B − T dB/dT = 0.

    A coarse search finds the zero, and Newton's method polishes it on converged integrals, with the
    slopes dB/dT and dφ₀/dT = −T d²B/dT².
    """
    temperatures = _rough_zeros(fluid, names)
    for name in np.array(names)[np.isnan(temperatures)]:
        low, high = SEARCHED_K[[0, -1]]
        raise InputError(f"{fluid.name} has no {name} between {low:g} and {high:g} K")
    own, effects = np.arange(len(names)), [*VANISHING.values(), "dB_dT", "d2B_dT2"]
    for _ in range(NEWTON_STEPS):
        there = {one.effect: one for one in converged(fluid, requests_at(effects, temperatures), tolerance)}
        is_boyle = np.array(names) == "boyle_temperature"
        slope = np.where(is_boyle, there["dB_dT"].value, -temperatures * there["d2B_dT2"].value)
        zeros = [there[VANISHING[name]] for name in names]
        step = -np.array([one.value for one in zeros])[own, own] / slope
        temperatures = temperatures + step
        left = 2 * step**2 / temperatures  # the curvature of both functions is below 4/T of their slope
        if np.all(left <= tolerance * temperatures / 10):
            break
    nearby = np.geomspace(temperatures.min() / NEARBY, temperatures.max() * NEARBY, 40)

    def moved_zeros(moved: Fluid) -> Array:
        zeros = _rough_zeros(moved, names, nearby)
        return _rough_zeros(moved, names) if np.isnan(zeros).any() else zeros

    with working(f"{fluid.name}: finding the uncertainty"):
        whole = fluid.band(moved_zeros)
    results = {}
    for i, (name, zero) in enumerate(zip(names, zeros, strict=True)):
        part = slice(i, i + 1)
        value, error = temperatures[part], (zero.integration_error / np.abs(slope) + left)[part]
        labels = fluid.name, fluid.set_name, name, "K"
        result = Result(
            *labels, np.full(1, np.nan), value, error, zero.converged[part], rests_on=zero.rests_on
        )
        results[name] = with_band(fluid, result, whole, part)
    return results


def _rough_zeros(fluid: Fluid, names: Sequence[str], searched_K: Array = SEARCHED_K) -> Array:
    """Return the highest temperature at which each function rises through zero, or NaN."""
    zeros = []
    requests = requests_at([VANISHING[name] for name in names], searched_K)
    for values in on_grid(fluid, requests).reshape(len(names), -1):
        last = np.flatnonzero(values < 0).max(initial=-1)
        around = slice(last, last + 2)
        inside = 0 <= last < len(values) - 1
        zeros.append(np.interp(0, values[around], searched_K[around]) if inside else np.nan)
    return np.array(zeros)
