"""The list of adjustable numbers that potentials, pair polarizabilities and parameter sets all give.

Fitting, profiles, files and reports work on this list, and know no form's parameters by name.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from numbers import Real
from typing import Any, ClassVar, Literal, Self, cast, get_type_hints

import numpy as np

from virialflow.errors import InputError, unknown
from virialflow.molecule.properties import Molecule
from virialflow.molecule.units import BOHR

Bounds = tuple[float, float]
LengthUnit = Literal["nm", "angstrom", "pm", "bohr"]
LENGTH_UNITS: dict[str, tuple[str, float]] = {  # the symbol, and the size in nm
    "nm": ("nm", 1.0),
    "angstrom": ("Å", 0.1),
    "pm": ("pm", 0.001),
    "bohr": ("bohr", BOHR),
}


@dataclass(frozen=True)
class Parameter:
    """Marks a field of a potential or a pair polarizability as a number that a fit may adjust.

    Parameters
    ----------
    unit, symbol : str
        For tables and figures. A length is written as nm, whatever the form's `length_unit`.
    bounds : (float, float)
        No value may lie outside these.
    scale : {"log", "linear"}
        The scale on which a fit searches. A number that may be zero or negative needs the second.
    length_power : int
        The power of nm in `unit`, by which the unit and the bounds follow the form's `length_unit`.
    name : str
        Filled in from the name of the field.
    undetermined : float, optional
        With a larger error it is reported as not determined. On the log scale this is a share of the value.
    valley : bool
        Whether B(T) hardly tells its values apart, so that a fit should explore them from end to end.
    aliases : tuple of str
        Short names for the command line.

    Examples
    --------
    >>> from typing import Annotated
    >>> sigma: Annotated[float, Parameter("nm", "σ", (0.05, 2.0), length_power=1)]
    """

    unit: str
    symbol: str
    bounds: tuple[float, float]
    scale: Literal["linear", "log"] = "log"
    length_power: int = field(default=0, kw_only=True)
    name: str = field(default="", kw_only=True)
    undetermined: float | None = field(default=None, kw_only=True)
    valley: bool = field(default=False, kw_only=True)
    aliases: tuple[str, ...] = field(default=(), kw_only=True)

    def named(self, name: str, length_unit: str = "nm") -> "Parameter":
        """Return the parameter under a name, with its unit and bounds in a length unit."""
        symbol, size = LENGTH_UNITS[length_unit if self.length_power else "nm"]
        low, high = (end / size**self.length_power for end in self.bounds)
        return replace(self, name=name, unit=self.unit.replace("nm", symbol), bounds=(low, high))

    def check(self, value: float) -> None:
        """Refuse a value outside the bounds."""
        low, high = self.bounds
        if not isinstance(value, float | Real):
            raise InputError(f"{self.name} must be a number, not {value!r:.40}")
        if not (math.isfinite(value) and low <= value <= high):
            hint = f" {self.unit}; check the length_unit" if self.length_power else ""
            raise InputError(f"{self.name} is {value:g}, but must lie between {low:g} and {high:g}{hint}")

    def to_scale(self, value: float) -> float:
        """Return a value on the scale on which it is searched."""
        return math.log(value) if self.scale == "log" else value

    def from_scale(self, scaled: float) -> float:
        """Undo `to_scale`."""
        return math.exp(scaled) if self.scale == "log" else round(float(scaled), 14)

    def around(self, start: float) -> Bounds:
        """Return the range that a fit searches by default: a factor of 2 for a length, and else of 10.

        >>> Parameter("K", "ε/k", (0.1, 1000.0)).around(200.0)
        (20.0, 1000.0)
        """
        low, high = self.bounds
        if self.scale == "log":
            factor = 2.0 if self.length_power == 1 else 10.0
            return max(low, start / factor), min(high, start * factor)
        reach = 10 * (abs(start) or 1.0) if math.isinf(high - low) else math.inf
        return max(low, start - reach), min(high, start + reach)


@dataclass(frozen=True)
class SearchRegion:
    """Where a fit may look for the parameters of a model. A form with rules of its own overrides it."""

    coupled: ClassVar[tuple[str, ...]] = ()  # the parameters whose `limits` depend on each other

    start: "Parametrized"
    bounds: Mapping[str, Bounds]  # by default. A parameter without any has no meaning for the molecule.
    mirrors: Mapping[str, Bounds] = field(default_factory=dict)  # left out as unphysical, but looked at

    def with_options(self, **options: float | None) -> Self:
        """Return the region under those options of a fit that only some forms know. Others are ignored."""
        return self

    def limits(self, name: str, bounds: Mapping[str, Bounds], known: Mapping[str, float]) -> Bounds:
        """Return the part of its `bounds` that a parameter may take, when others have `known` values."""
        return bounds[name]

    def limit_reached(self, name: str, values: Mapping[str, float]) -> str:
        """Return a clause that names the rule of `limits` by which a parameter stops at these values."""
        return ""

    def guess(self, generator: np.random.Generator, coldest_K: float) -> dict[str, float]:
        """Return random but plausible values of some parameters. A search spreads the others evenly."""
        guesses = {}
        for name, (low, high) in self.bounds.items():
            one = self.start.parameter(name)
            here = one.to_scale(self.start.values[name])
            there = generator.uniform(one.to_scale(low), one.to_scale(high))
            guesses[name] = one.from_scale(here + (there - here) / 4)
        return guesses


class Parametrized:
    """A frozen, hashable dataclass with adjustable numbers.

    By default they are its fields of the type `Annotated[float, Parameter(...)]`, less those that are None.
    """

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The adjustable numbers, each under a name of its own."""
        declared = _declared(cast(Any, type(self)), getattr(self, "length_unit", "nm"))
        return tuple(one for one in declared if getattr(self, one.name) is not None)

    @property
    def values(self) -> dict[str, float]:
        """The value of each parameter, by its name and in its unit."""
        return {one.name: getattr(self, one.name) for one in self.parameters}

    def with_values(self, values: Mapping[str, float]) -> Self:
        """Return a copy in which some parameters have other values."""
        return cast(Self, replace(cast(Any, self), **values))

    def parameter(self, name: str) -> Parameter:
        """Look a parameter up, and refuse an unknown name with a suggestion."""
        for one in self.parameters:
            if one.name == name:
                return one
        raise InputError(unknown("parameter", name, self.values))

    def search_region(self, molecule: Molecule) -> SearchRegion:
        """Return where a fit may look."""
        values = self.values
        return SearchRegion(self, {one.name: one.around(values[one.name]) for one in self.parameters})

    def check_bounds(self) -> None:
        """Refuse any value outside its bounds."""
        for one, value in zip(self.parameters, self.values.values(), strict=True):
            one.check(value)


@cache
def _declared(kind: type, length_unit: str) -> tuple[Parameter, ...]:
    if length_unit not in LENGTH_UNITS:
        raise InputError(unknown("length_unit", length_unit, LENGTH_UNITS))
    return tuple(
        mark.named(name, length_unit)
        for name, hint in get_type_hints(kind, include_extras=True).items()
        for mark in getattr(hint, "__metadata__", ())
        if isinstance(mark, Parameter)
    )
