"""A pair of molecules of which all is known: its one potential, its one polarizability and their symmetry."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from virialflow.effects.system import DEFAULT_MAX_ORDER, System
from virialflow.errors import InputError, Notice
from virialflow.integration.quadrature import Orientations, reduced_orientations
from virialflow.molecule import symmetry
from virialflow.molecule.properties import Molecule, Symmetry
from virialflow.molecule.symmetry import SPHERE, PointGroup
from virialflow.polarizability.base import PairPolarizability
from virialflow.potentials.base import PointCharges, Potential
from virialflow.potentials.probing import size_of
from virialflow.sets import ParameterSet, SetOrPair

STEP = 1e-5  # of a finite difference, as a share of the parameter
SITES_MAX_ORDER = 24
STRONG_D2 = 0.15  # beyond this, the wells of a shape in the laboratory frame are narrow in azimuth


class Step(NamedTuple):
    """A pair with one parameter moved a little, and by how much."""

    pair: "ResolvedPair"
    size: float


@dataclass(eq=False)
class ResolvedPair:
    """How two molecules interact, once combining rules and stand-ins are settled. See `resolve_pair`."""

    system: System
    parameters: SetOrPair  # what it was resolved from, and by which engines differentiate
    resolve: Callable[[System, SetOrPair], "ResolvedPair"]  # how, so that `step` can do the same
    sets: tuple[ParameterSet, ParameterSet]
    own: tuple[Potential, Potential]  # the potentials that were combined: the sets', or their stand-ins
    potential: Potential
    polarizability: PairPolarizability
    k12: float = 0.0
    fallbacks: tuple[Notice, ...] = ()  # what was done where the sets have no combining rule
    _steps: dict[str, Step] = field(default_factory=dict, init=False, repr=False)

    def step(self, name: str) -> Step:
        """Return the pair a finite difference away in one of its parameters."""
        if name not in self._steps:
            is_linear, value = self.parameters.parameter(name).scale == "linear", self.parameters.values[name]
            size = STEP * max(abs(value), 0.1 * is_linear)
            try:
                moved = self.parameters.with_values({name: value + size})
            except InputError:  # at its upper bound
                moved, size = self.parameters.with_values({name: value - size}), -size
            self._steps[name] = Step(self.resolve(self.system, moved), size)
        return self._steps[name]

    @property
    def molecules(self) -> tuple[Molecule, Molecule]:
        """Both molecules."""
        return self.system.molecules

    @property
    def sigma_nm(self) -> float:
        """Where the potential crosses zero."""
        return (self.potential.exact_size or size_of(self.potential, self.molecules)).sigma_nm

    @property
    def charges(self) -> tuple[PointCharges | None, PointCharges | None]:
        """The charges of each molecule."""
        return self.sets[0].potential.point_charges, self.sets[1].potential.point_charges

    @property
    def groups(self) -> tuple[PointGroup, PointGroup]:
        """The symmetry that the potential leaves each molecule."""
        first = _symmetry(self.own[0], self.molecules[0])
        is_like = self.own[0] is self.own[1] and self.molecules[0] is self.molecules[1]
        return first, first if is_like else _symmetry(self.own[1], self.molecules[1])

    @property
    def is_spherical(self) -> bool:
        """Whether the energy depends on the distance alone."""
        return self.groups == (SPHERE, SPHERE)

    def orientations(self, points: int, with_tensors: bool) -> Orientations:
        """Return a rule for the symmetry that the potential has, or that it shares with the tensors."""
        groups, like = self.groups, self.system.partner is None
        shapes = zip(self.potential.laboratory_shapes, groups, strict=True)
        fixed = [strength for strength, group in shapes if strength is not None and group != SPHERE]
        if with_tensors:
            first, second = (
                group & symmetry.of_tensors(molecule) & one.polarizability.symmetry(molecule)
                for group, molecule, one in zip(groups, self.molecules, self.sets, strict=True)
            )
            groups = first, second
        return reduced_orientations(groups, like, points, bool(fixed), max(fixed, default=0) > STRONG_D2)

    @property
    def series_order(self) -> int:
        """The order at which to cut the point series off.

        Sites let the centres come so close that the default order is 1 % short of the sum. So the series
        goes further where that is cheap: for linear molecules without the tensors A and C.
        """
        max_order = self.system.max_order
        is_cheap = self.polarizability.is_series and not any(
            m.symmetry is Symmetry.NONLINEAR
            or m.dipole_quadrupole_polarizability
            or m.quadrupole_polarizability
            for m in self.molecules
        )
        is_short = self.potential.has_sites and not self.is_spherical and max_order >= DEFAULT_MAX_ORDER
        return max(max_order, SITES_MAX_ORDER) if is_short and is_cheap else max_order


def _symmetry(potential: Potential, molecule: Molecule) -> PointGroup:
    """Keep a symmetry that had to be found by trial. One that the form states is cheaper than a look-up."""
    is_by_trial = type(potential).symmetry is Potential.symmetry
    return _by_trial(potential, molecule) if is_by_trial else potential.symmetry(molecule)


_by_trial = lru_cache(maxsize=16)(Potential.symmetry)
