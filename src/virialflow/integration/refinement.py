"""Grid refinement: one calculation on finer and finer grids, and the error that their differences imply.

Errors are measured against a scale that does not vanish where a coefficient crosses zero: the
larger of the coefficient and its largest term, and for B(T) also of the hard-sphere value. The terms
play no part in the scale of an all-order quantum B, since they can be far larger than it is.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.effects.entries import EFFECTS
from virialflow.errors import TooColdError
from virialflow.integration.engine import Engine, Grid, Values
from virialflow.molecule.units import covolume

ANGULAR = (4, 6, 8, 10, 12, 14, 18, 22, 28, 36, 46, 58, 74, 94, 120, 150)
RADIAL = (16, 20, 24, 28, 32, 40, 52, 68, 88, 116, 152, 200, 260)
THERMAL = (5, 7, 9, 12, 16, 24, None, None)
SIDE_SHARE = 0.4  # of the tolerance, for the radial rule and for the interpolation in T
SIDE_MARGIN = 3.0  # their error, in units of the change to the next finer rule
FASTEST_FALL, FASTEST_UNTESTED_FALL = 10, 2  # of a change in one step, with and without enough steps to tell
MOST_CANCELLATION = 1e4  # the tolerance of terms that dwarf their sum is loosened by up to this
ROUNDING = 1e-10  # of the scale: the kernel's exponential is no better


class Level(NamedTuple):
    """The refinement level of the rules for the orientations, the distance and the interpolation in T."""

    angular: int
    radial: int
    thermal: int

    @property
    def grid(self) -> Grid:
        """The grid at those levels."""
        return Grid(ANGULAR[self.angular], RADIAL[self.radial], THERMAL[self.thermal])

    def moved(self, angular: int = 0, radial: int = 0, thermal: int = 0) -> "Level":
        """Return the levels some steps away."""
        return Level(self.angular + angular, self.radial + radial, self.thermal + thermal)


@dataclass(frozen=True, eq=False)
class Columns:
    """A request on one grid. Here and in every error, the columns are the terms and then the total."""

    evaluated: Values
    values: Array  # [temperature, column]
    floor: Array | float  # of the scale, at each temperature

    @cached_property
    def scale(self) -> Array:
        """What the errors are measured against, `[temperature, 1]` or `[temperature, column]`."""
        sizes = np.maximum(np.abs(self.values), np.reshape(self.floor, (-1, 1)))
        largest: Array = sizes.max(axis=1, keepdims=True)
        if self.evaluated.remainder is None:
            return largest
        of_terms = largest * np.minimum(largest / sizes[:, -1:], MOST_CANCELLATION)
        return np.hstack([np.repeat(of_terms, sizes.shape[1] - 1, axis=1), sizes[:, -1:]])


class GridRefinement:
    """The requests of one engine at any level, each computed once."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._is_isotropic = engine.orientations(Level(0, 0, 0).grid).size == 1
        self._tables: dict[Level, list[Columns]] = {}
        self._changes: dict[tuple[Level, Level], list[Array]] = {}

    def tables(self, levels: Level) -> list[Columns]:
        """Return every request at some levels."""
        if self._is_isotropic:  # one orientation serves every level
            levels = levels._replace(angular=0)
        if levels not in self._tables:
            pair, tables = self.engine.pair, []
            hard_spheres = covolume(pair.sigma_nm)
            for request, evaluated in zip(
                self.engine.requests, self.engine.evaluate(levels.grid), strict=True
            ):
                if evaluated.overflowed.any():
                    temperature = request.temperatures()[evaluated.overflowed].max()
                    raise TooColdError(
                        f"{pair.system.name}: at {temperature:g} K the well is so deep that the coefficients "
                        "overflow; raise the temperature, or check the potential's parameters"
                    )
                values = np.concatenate([evaluated.values, evaluated.total[:, :1]], axis=1)
                floor = 1e-300 if EFFECTS[request.effect].electromagnetic else hard_spheres * evaluated.size
                tables.append(Columns(evaluated, values, floor))
            self._tables[levels] = tables
        return self._tables[levels]

    def refine(self, tolerance: float) -> tuple[Level, list[Array]]:
        """Refine until the tolerance is met or the grid can grow no more. Return the errors too."""
        digits = math.ceil(-math.log10(tolerance) - 1e-9)
        levels = Level(2, min(max(digits - 2, 0), 5), min(max(digits - 3, 0), 4))
        while True:
            start, side_errors = self._refine_sides(levels, SIDE_SHARE * tolerance)
            levels = start
            while True:
                angular_errors = self._angular_errors(levels)
                errors = list(map(np.add, angular_errors, side_errors))
                met = self._worst(errors, levels) + ROUNDING <= tolerance
                if met or self._worst(angular_errors, levels) <= tolerance / 10 or not self._can_grow(levels):
                    break
                levels = levels.moved(angular=1)
            if levels.angular - start.angular <= 3:  # or else finer grids may have met narrower wells
                pairs = zip(errors, self.tables(levels), strict=True)
                return levels, [_shared(error, table, tolerance) for error, table in pairs]

    def _refine_sides(self, levels: Level, tolerance: float) -> tuple[Level, list[Array]]:
        """Refine the radial rule and the interpolation in T, on the cheaper orientations a level below."""
        probe, errors = levels.moved(angular=-1), []
        for side, counts in (("radial", RADIAL), ("thermal", THERMAL)):
            while True:
                finer = probe.moved(**{side: 1})
                error = [SIDE_MARGIN * change for change in self._change(probe, finer)]
                for own, table in zip(error, self.tables(probe), strict=True):
                    if side == "radial" and table.evaluated.remainder is not None:
                        own[:, -1] += table.evaluated.remainder
                if self._worst(error, probe) <= tolerance or getattr(finer, side) + 1 == len(counts):
                    break
                probe = finer
            errors.append(error)
        return probe.moved(angular=1), list(map(np.add, *errors))

    def _angular_errors(self, levels: Level) -> list[Array]:
        """Return the last change, enlarged if it falls too slowly, or too fast to be believed."""
        wanted = 3 if self.engine.converges_unevenly else 2  # changes, from which to judge the rate
        steps = min(levels.angular, wanted)
        fastest = FASTEST_FALL if steps == wanted else FASTEST_UNTESTED_FALL
        changes = [self._change(levels.moved(angular=-n), levels.moved(angular=-n - 1)) for n in range(steps)]
        errors = []
        for table, now, *earlier in zip(self.tables(levels), *changes, strict=True):
            size, *sizes = ((change / table.scale).max() for change in (now, *earlier))
            ratio = min(0.75, *((size / (old + ROUNDING)) ** (1 / n) for n, old in enumerate(sizes, 1)))
            errors.append(np.maximum(now * max(1, 2 * ratio / (1 - ratio)), earlier[0] / fastest))
        return errors

    def _change(self, one: Level, other: Level) -> list[Array]:
        if (one, other) not in self._changes:
            pairs = zip(self.tables(one), self.tables(other), strict=True)
            self._changes[one, other] = [np.abs(a.values - b.values) for a, b in pairs]
        return self._changes[one, other]

    def _worst(self, errors: list[Array], levels: Level) -> float:
        pairs = zip(errors, self.tables(levels), strict=True)
        return max(float((error / table.scale).max()) for error, table in pairs)

    def _can_grow(self, levels: Level) -> bool:
        if levels.angular + 1 == len(ANGULAR):
            return False
        finer = self.engine.orientations(levels.moved(angular=1).grid)
        return finer.size * len(finer.turns) <= self.engine.most_orientations


def _shared(error: Array, table: Columns, tolerance: float) -> Array:
    """Raise the errors that may be small only because a difference happens to cross zero.

    No column has a smaller relative error than the worst at its temperature, and no temperature
    has less than a tenth of the worst of all, or of the tolerance if that is smaller.
    """
    worst = (error / table.scale).max(axis=1, keepdims=True)
    worst = np.maximum(worst, min(worst.max(), tolerance) / 10)
    return np.asarray(np.maximum(error, worst * np.abs(table.values)) + ROUNDING * table.scale)
