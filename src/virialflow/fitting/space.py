"""The values that a fit may try, as a box of coordinates between 0 and 1.

Each parameter is mapped on its own scale, since a logarithmic one straightens the χ² valley. Where a
potential couples the limits of two parameters, as those of two shape factors, the later one's coordinate
spans whatever range the earlier one leaves it. So the solver needs no constraints but the box.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, warn
from virialflow.fitting.options import FitOptions
from virialflow.gas_data import Gas
from virialflow.parameters import Bounds, Parameter, SearchRegion
from virialflow.sets import ParameterSet

AT_BOUND = 2e-3  # of a coordinate's range


@dataclass(frozen=True)
class Space:
    """The bounds of the free parameters of a set, and the values of all its others."""

    start: ParameterSet
    bounds: Mapping[str, Bounds]
    fixed: Mapping[str, float]
    region: SearchRegion
    parameters: Mapping[str, Parameter]

    @classmethod
    def of(
        cls,
        gas: Gas,
        options: FitOptions,
        start: ParameterSet,
        names: Sequence[str],
        preferred: Mapping[str, Bounds],
    ) -> "Space":
        """Return the space in which `names` are free, except those fixed or meaningless for the molecule.

        A parameter's bounds are the first that exist of the options', the gas's `fit_bounds`, `preferred`
        (which follow from a prior), and the model's defaults.
        """
        molecule = gas.molecule
        region = start.potential.search_region(molecule).with_options(least_s=options.least_s)
        usual = {**region.bounds, **start.polarizability.search_region(molecule).bounds}
        given = {**gas.fit_bounds, **options.bounds}
        bounds, fixed = {}, dict(start.values)
        for one in start.parameters:
            if (name := one.name) not in names:
                continue
            if name not in usual:
                if options.fixed.get(name) or name in options.bounds or name in options.scan:
                    raise InputError(f"{gas.key} is {molecule.symmetry.name.lower()}, so it has no {name}")
            elif name in options.fixed:
                one.check(value := options.fixed[name])
                fixed[name] = value
                _warn_if_absurd(gas, one, (value, value), usual[name])
            else:
                low, high = preferred.get(name, usual[name])
                if low <= 0 < usual[name][0]:  # a wide prior must not take a positive parameter to zero
                    low = usual[name][0]
                low, high = given.get(name, (low, high))
                bounds[name] = _searchable(gas, one, max(low, one.bounds[0]), min(high, one.bounds[1]))
                _warn_if_absurd(gas, one, bounds[name], usual[name])
                del fixed[name]
        by_default = bounds.keys() - given.keys() - preferred.keys()  # a chosen range has no mirror image
        region = replace(region, mirrors={n: ends for n, ends in region.mirrors.items() if n in by_default})
        space = cls(start, bounds, fixed, region, {one.name: one for one in start.parameters})
        for name in bounds:
            low, high = space.limits(name)
            if low >= high:
                rule = region.limit_reached(name, {**start.values, **fixed, name: bounds[name][1]})
                raise InputError(f"{gas.key}: the bounds and the fixed values leave {name} no room{rule}")
        space.nearest(start.values)  # refuses fixed values that the form does not allow together
        return space

    @cached_property
    def names(self) -> list[str]:
        """The free parameters."""
        return list(self.bounds)

    @property
    def valley(self) -> list[str]:
        """The free parameters that B(T) hardly determines, and which so span its χ² valley."""
        return [name for name in self.names if self.parameters[name].valley]

    def holding(self, values: Mapping[str, float]) -> "Space":
        """Return the space with some more parameters fixed."""
        free = {name: ends for name, ends in self.bounds.items() if name not in values}
        return replace(self, bounds=free, fixed={**self.fixed, **values})

    def bounded(self, bounds: Mapping[str, Bounds]) -> "Space":
        """Return the space with other bounds for some of its free parameters."""
        return replace(self, bounds={**self.bounds, **bounds})

    def limits(self, name: str, known: Mapping[str, float] | None = None) -> Bounds:
        """Return the range of a free parameter, given the `known` values of others."""
        return self.region.limits(name, self.bounds, known or self.fixed)

    def scaled_limits(self, name: str, known: Mapping[str, float] | None = None) -> Bounds:
        """Return that range on the parameter's scale."""
        (low, high), one = self.limits(name, known), self.parameters[name]
        return one.to_scale(low), one.to_scale(high)

    def unit(self, name: str, value: float) -> float:
        """Return d(value)/d(scaled value): the value itself on the log scale, and else 1."""
        return value if self.parameters[name].scale == "log" else 1.0

    def undetermined_error(self, name: str, value: float) -> float:
        """Return the error above which a parameter is not determined.

        Unless its form says, that is 15 % of a length, 40 % of anything else on the log scale, and a tenth
        of the range on the linear scale.
        """
        one, (low, high) = self.parameters[name], self.bounds[name]
        default = (high - low) / 10 if one.scale == "linear" else 0.15 if one.length_power == 1 else 0.4
        return (one.undetermined or default) * self.unit(name, value)

    def decode(self, coordinates: Array) -> ParameterSet:
        """Return the set at some coordinates."""
        values = dict(self.fixed)
        for name, coordinate in zip(self.bounds, coordinates.tolist(), strict=True):
            (low, high), one = self.limits(name, values), self.parameters[name]
            value = one.from_scale((1 - coordinate) * one.to_scale(low) + coordinate * one.to_scale(high))
            values[name] = min(max(value, low), high)
        return self.start.with_values(dict(values.items() - self._start_values.items()))

    def encode(self, wanted: Mapping[str, float]) -> Array:
        """Return the coordinates of some values, each moved into its range if need be."""
        values, coordinates = dict(self.fixed), []
        for name in self.bounds:
            (low, high), to_scale = self.limits(name, values), self.parameters[name].to_scale
            values[name] = min(max(wanted[name], low), high)
            width = to_scale(high) - to_scale(low)
            coordinates.append((to_scale(values[name]) - to_scale(low)) / width if width > 0 else 0.5)
        return np.array(coordinates)

    def nearest(self, wanted: Mapping[str, float]) -> ParameterSet:
        """Return the set with the wanted values, each moved into its range if need be."""
        return self.decode(self.encode(wanted))

    def slopes(self, coordinates: Array, values: Mapping[str, float]) -> Array:
        """Return d(value)/d(coordinate) as `[parameter, coordinate]`. `values` are those at `coordinates`."""
        known, slopes, step = dict(self.fixed), np.zeros((len(self.names),) * 2), 1e-7
        for row, name in enumerate(self.names):
            low, high = self.scaled_limits(name, known)
            slopes[row, row] = high - low
            for earlier, other in enumerate(self.names[:row] if name in self.region.coupled else ()):
                if other in self.region.coupled:  # the ends of this range move with the other parameter
                    ahead = self.scaled_limits(name, known | {other: known[other] + step})
                    shift = (1 - coordinates[row]) * (ahead[0] - low) + coordinates[row] * (ahead[1] - high)
                    slopes[row] += shift / step * slopes[earlier]
            slopes[row] *= self.unit(name, values[name])
            known[name] = values[name]
        return slopes

    def at_bound(self, name: str, values: Mapping[str, float]) -> bool:
        """Whether a free parameter lies at an end of the range that the others leave it."""
        low, high = self.scaled_limits(name, values)
        place = self.parameters[name].to_scale(values[name])
        return min(place - low, high - place) <= AT_BOUND * (high - low) + 1e-9

    @cached_property
    def _start_values(self) -> dict[str, float]:
        return self.start.values


def _searchable(gas: Gas, parameter: Parameter, low: float, high: float) -> Bounds:
    if not math.isfinite(high - low) or (parameter.scale == "log" and low <= 0):
        kind = "positive and finite" if parameter.scale == "log" else "finite"
        raise InputError(
            f"{gas.key}: the bounds of {parameter.name} are {low:g} and {high:g}, but must be {kind}"
        )
    return low, high


def _warn_if_absurd(gas: Gas, parameter: Parameter, given: Bounds, usual: Bounds) -> None:
    if parameter.unit != "1" and (given[0] > usual[1] or given[1] < usual[0]):
        held = f"at {given[0]:g}" if given[0] == given[1] else "between {:g} and {:g}".format(*given)
        warn(
            f"{gas.key}: {parameter.name} is held {held} {parameter.unit}, but such a molecule has "
            f"{usual[0]:.3g} to {usual[1]:.3g}; check the unit",
            "implausible",
            gas=gas.key,
        )
