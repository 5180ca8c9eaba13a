"""A table of V(R), joined by a spline and continued with a wall and a tail."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, ClassVar

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.molecule.units import MOLAR_VOLUME
from virialflow.parameters import LENGTH_UNITS, Parameter
from virialflow.potentials.asymptote import fitted_asymptote, levels_off
from virialflow.potentials.base import SphericalPotential
from virialflow.potentials.probing import BARRIER_K

LEAST_ROWS = 4
WALL_EXPONENT = 12
HIGHEST_USED_K = 1e7  # rows inside this energy are never visited, and would only make the spline ring
HARD_JUMP = 1000.0  # a first row that is so much larger than all others marks a hard core
WALL_IN_KT = 5.0  # a wall that is tabulated this high leaves less than 0.03 % of B to its continuation
TAIL_SHARE = 0.02  # of B, or near the Boyle temperature of the core's volume: a larger tail is reported


@dataclass(frozen=True)
class TabulatedPotential(SphericalPotential):
    """A spherical potential from a table.

    A cubic spline of R⁶V against 1/R joins the rows. Beyond the last, V falls as R⁻⁶. Inside the first,
    it rises as R⁻¹² from that row's value and slope. A result that depends on either gets a warning.

    Parameters
    ----------
    distances : sequence of float
        Rising distances, in `length_unit`.
    energies_K : sequence of float
        V/k in K, counted from the separated molecules.
    energy_scale, distance_scale : float
        Factors on the two columns, which a fit may adjust.
    length_unit : {"nm", "angstrom", "pm", "bohr"}

    Examples
    --------
    >>> r = np.linspace(0.28, 2.0, 100)
    >>> table = TabulatedPotential(r, 480 * ((0.34 / r) ** 12 - (0.34 / r) ** 6))
    >>> round(float(table.curve(np.array(0.34 * 2 ** (1 / 6)))), 2)
    -120.0
    """

    form: ClassVar[str] = "table"

    distances: tuple[float, ...] = field(repr=False)
    energies_K: tuple[float, ...] = field(repr=False)
    energy_scale: Annotated[float, Parameter("1", "V/V₀", (0.1, 10.0))] = 1.0
    distance_scale: Annotated[float, Parameter("1", "R/R₀", (0.5, 2.0))] = 1.0
    name: str = field(default="the table of V(R)", kw_only=True, compare=False)  # for messages
    zero_is_given: bool = field(default=False, kw_only=True, compare=False)  # if so, no shift is suspected

    def __post_init__(self) -> None:
        for column in ("distances", "energies_K"):
            object.__setattr__(self, column, tuple(map(float, getattr(self, column))))
        super().__post_init__()
        r, v = np.array(self.distances), np.array(self.energies_K)
        if not LEAST_ROWS <= len(r) == len(v) or not np.isfinite([r, v]).all():
            raise InputError(f"a table of V(R) needs at least {LEAST_ROWS} rows of two finite numbers")
        if np.any(np.diff([0, *r]) <= 0):
            raise InputError("the distances of a table of V(R) must be positive and rise")
        if levels_off(r, v):
            raise InputError(f"V levels off at {v[-1]:.3g} K; subtract the energy of the separated molecules")
        r, v = self._rows
        if len(v) < LEAST_ROWS or v[0] <= v[1]:
            raise InputError("V has no wall: it must rise towards the first rows; check its sign and unit")
        if v[-1] < 0 and np.argmin(v) == len(v) - 1:
            raise InputError(f"the table ends too soon, at {self._length(r[-1])}, where V is still falling")

    @cached_property
    def _rows(self) -> tuple[Array, Array]:
        """The rows from the top of the wall outwards."""
        r, v = np.array(self.distances) * self.distance_scale, np.array(self.energies_K) * self.energy_scale
        lower_inside = (v[:-1] <= v[1:]) & (v[1:] > max(BARRIER_K, -v[len(v) // 2 :].min()))
        tops = np.flatnonzero(lower_inside | (v[1:] >= HIGHEST_USED_K))
        first = tops[-1] + 1 if len(tops) else 0
        return r[first:], v[first:]

    @cached_property
    def _is_hard(self) -> bool:
        """Whether the first row stands for an infinite energy."""
        return bool(self._rows[1][0] > HARD_JUMP * np.abs(self._rows[1][1:]).max())

    @cached_property
    def _spline(self) -> Callable[..., Array]:
        from scipy.interpolate import CubicSpline

        r, v = (column[self._is_hard :] for column in self._rows)
        spline: Callable[..., Array] = CubicSpline(1 / r[::-1], (v * r**6)[::-1])
        return spline

    def curve(self, r: Array) -> Array:
        """Return U/k in K."""
        (first, second), last, (top, below) = self._rows[0][:2], self._rows[0][-1], self._rows[1][:2]
        outside = self._spline(1 / np.clip(r, first, last)) / np.maximum(r, first) ** 6
        if self._is_hard:
            return np.where(r < second, np.inf, outside)
        steepness = 6 * top + self._spline(1 / first, 1) / first**7  # −R dV/dR
        steepness = max(steepness, (top - below) / math.log(second / first) / 2)
        wall = steepness / WALL_EXPONENT * ((first / np.minimum(r, first)) ** WALL_EXPONENT - 1)
        return np.asarray(outside + wall)

    def caveats(self, temperatures_K: Array) -> list[str]:
        """Say where results rest on the continued wall or tail, and where the table looks faulty."""
        (r, v), coldest, hottest = self._rows, np.min(temperatures_K), np.max(temperatures_K)
        said = []
        if v[0] < WALL_IN_KT * hottest:
            fault, affected = "its wall ends too low", f"results above {v[0] / WALL_IN_KT:.3g} K"
            if v[0] < BARRIER_K:
                fault, affected = "its wall is missing", "the results"
            said.append(
                f"{fault}: V is only {v[0]:.4g} K at {self._length(r[0])}, so {affected} rest on "
                "its continuation as R⁻¹²; add shorter distances"
            )
        if min(self.energies_K[: -len(v)], default=math.inf) < v[0] / 2 / self.energy_scale:
            said.append(f"V falls again inside {self._length(r[0])}; that spurious inner well was left out")
        elif len(wells := _wells(v)) > 1:
            places = " and ".join(self._length(r[well]) for well in wells[:2])
            said.append(f"V has wells at both {places}; if one is spurious, remove its rows")
        return [f"{self.name}: {sentence}" for sentence in (*said, *self._of_tail(float(coldest)))]

    def _of_tail(self, temperature_K: float) -> Iterator[str]:
        r, v = self._rows
        end = min(np.flatnonzero(v)[-1] + 1, len(v) - 1)  # the first of any closing zeros
        matched = end if v[end] else np.searchsorted(r, 0.8 * r[end])
        tail = 2 * math.pi / 3 * v[matched] * r[matched] ** 6 / r[end] ** 3 / temperature_K
        mayer = np.expm1(np.minimum(-v / temperature_K, 100)) * r**2
        b = 2 * math.pi / 3 * r[0] ** 3 - math.pi * np.sum((mayer[1:] + mayer[:-1]) * np.diff(r))
        core = 2 * math.pi / 3 * r[np.argmax(v < temperature_K)] ** 3
        noticeable = TAIL_SHARE * max(core, abs(b))
        limit = None if self.zero_is_given else fitted_asymptote(r[:end], v[:end])
        if limit and limit.is_significant:
            # To first order, a shift adds its own volume integral, and as much again through the tail.
            shift = 4 * math.pi / 3 * limit.energy_K * r[end] ** 3 / temperature_K
            if abs(shift) > noticeable:
                cut = "" if v[end] else f"is cut to zero at {self._length(r[end])}, and "
                yield (
                    f"V {cut}seems shifted: its last rows tend to {limit.energy_K:.3g} K, which adds about "
                    f"{shift * self.unit_nm**3 * MOLAR_VOLUME:.2g} cm³/mol to B at {temperature_K:g} K; "
                    "subtract that energy, or give the key 'asymptote'"
                )
                return
        if (abs(tail) if v[end] else -tail) > noticeable:
            share = f"{tail * self.unit_nm**3 * MOLAR_VOLUME:.3g} cm³/mol of B at {temperature_K:g} K"
            if v[end]:
                yield f"it ends too soon, at {self._length(r[end])}: its continuation as R⁻⁶ gives {share}"
            else:
                yield f"V is cut to zero at {self._length(r[end])}, where a tail in R⁻⁶ would give {share}"

    def _length(self, distance: float) -> str:
        return f"{distance:.4g} {LENGTH_UNITS[self.length_unit][0]}"


def _wells(energies: Array) -> list[int]:
    """Return the rows of the minima that are more than noise."""
    from scipy.signal import find_peaks

    return list(find_peaks(-energies, prominence=max(0.05 * abs(energies.min()), 1.0))[0])
