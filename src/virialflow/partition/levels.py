"""A list of energy levels, and how it counts the states of the nuclear spins."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from virialflow.arrays import Array
from virialflow.errors import InputError

DATA = Path(__file__).parent / "data"
SpinConvention = Literal["full", "fractional", "listed"]


@dataclass(frozen=True, eq=False)
class Levels:
    """The levels of one molecule, in any order, with the lowest allowed one at zero energy.

    `degeneracy` is the whole weight g(2J + 1) of eq. 1. In the "full" convention (ExoMol, HITRAN)
    g counts nuclear-spin states: 1 and 3 for para and ortho water. In the "fractional" one
    (astronomers, thermochemical tables) it is divided by `spin_states` = Π(2I + 1): ¼ and ¾.
    "listed" weights are used as they stand, their convention not being known.

    A level of zero weight does not exist, so it is no origin: the energies are shifted to the lowest
    level that has a weight. `ground_cm` is that level's energy on the source's own scale. With
    `keeps_zero`, the energies in Q, Q′ and Q″ count from the zero of that scale.
    """

    energy_cm: Array
    degeneracy: Array
    J: Array | None = None
    uncertainty_cm: Array | None = None
    convention: SpinConvention = "listed"
    spin_states: int | None = None
    molar_mass_g_mol: float | None = None
    dissociation_cm: float = math.inf
    ground_cm: float = 0.0
    keeps_zero: bool = False

    def __post_init__(self) -> None:
        for name in ("energy_cm", "degeneracy", "J", "uncertainty_cm"):
            if (given := getattr(self, name)) is not None:
                column = np.asarray(given, dtype=float)
                if column.shape != (np.size(self.energy_cm),):
                    raise InputError(f"{name} must have one value for each level")
                if not np.all(np.isfinite(column) & ((column >= 0) | (name == "energy_cm"))):
                    raise InputError(f"{name} must be finite and not negative for each level")
                object.__setattr__(self, name, column)
        if self.convention == "listed" and self.spin_states is not None:
            object.__setattr__(self, "convention", "full")  # the weights are then taken to count them
        if not self.degeneracy.any():
            raise InputError("there is no level with a degeneracy above zero")
        ground = self.energy_cm.min(where=self.degeneracy > 0, initial=math.inf)
        if ground < 0 or self.energy_cm.min() > 0:
            raise InputError("energies must count from the lowest level, and not be negative")
        for name, sign in (("energy_cm", -1), ("dissociation_cm", -1), ("ground_cm", 1)) if ground else ():
            object.__setattr__(self, name, getattr(self, name) + sign * ground)

    def __len__(self) -> int:
        return len(self.energy_cm)

    def in_convention(self, convention: Literal["full", "fractional"]) -> "Levels":
        """Return the same levels with their degeneracies in another nuclear-spin convention."""
        if convention == self.convention:
            return self
        states = self.require_spin_states(f"the {convention} spin convention")
        factor = states if convention == "full" else 1 / states
        return replace(self, degeneracy=self.degeneracy * factor, convention=convention)

    def require_spin_states(self, purpose: str) -> int:
        """Return Π(2I + 1), or refuse `purpose` if it is not known."""
        if self.spin_states is None:
            raise InputError(f"{purpose} needs the number of nuclear-spin states, Π(2I + 1) (--spin-states)")
        return self.spin_states

    def cut(self, max_energy_cm: float | None = None, max_J: float | None = None) -> "Levels":
        """Return the levels up to an energy and up to a rotational quantum number."""
        keep = self.energy_cm <= (math.inf if max_energy_cm is None else max_energy_cm)
        if max_J is not None:
            if self.J is None:
                raise InputError("the levels cannot be cut at a J, because the list gives no J")
            keep &= max_J >= self.J
        if keep.all():
            return self
        return replace(
            self,
            energy_cm=self.energy_cm[keep],
            degeneracy=self.degeneracy[keep],
            J=None if self.J is None else self.J[keep],
            uncertainty_cm=None if self.uncertainty_cm is None else self.uncertainty_cm[keep],
        )


def members(counts: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Number the members of groups of these sizes: return each one's group, and its place within it.

    >>> members(np.array([2, 0, 3]))
    (array([0, 0, 2, 2, 2]), array([0, 1, 0, 1, 2]))
    """
    group = np.repeat(np.arange(counts.size), counts)
    return group, np.arange(group.size) - (np.cumsum(counts) - counts)[group]
