"""Hohls's potential: a Lennard-Jones core with a shaped wall, and the molecule's own point multipoles.

    U = C ε [s (R₀/R)ⁿ − (R₀/R)⁶] + U_μμ + U_μΘ + U_ΘΘ + U_μ,ind + U_Θ,ind + U_ind,ind
    s = 1 + Σ over both molecules of D₁ (3 (ẑ·e₃)² − 1) + D₂ (3 (ẑ·e₁)² − 1)

These are eqs. 2.2 to 2.15 of Hohls (1997), with an n–6 wall. C makes ε the depth of the spherical
well, and is 4 for n = 12. R₀ is the σ of other authors.

For one pair it is a sum of pieces λ g(Ω) R⁻ᵖ, whose shapes g hold the orientation, and whose strengths λ
hold the parameters. That is what lets the power-law engine integrate it fast.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Annotated, ClassVar, Literal, NamedTuple, Self, cast, get_args

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, unknown
from virialflow.molecule import symmetry
from virialflow.molecule.properties import Molecule, Symmetry
from virialflow.molecule.symmetry import PointGroup
from virialflow.molecule.tensors import T2, T3, T4, OrientedMolecule
from virialflow.molecule.units import covolume
from virialflow.parameters import Bounds, Parameter, SearchRegion
from virialflow.potentials.base import InversePowers, OrientedPair, Potential, Size, mie_factor
from virialflow.potentials.probing import size_of

ShapeFrame = Literal["molecule", "laboratory"]
Frames = tuple[ShapeFrame, ShapeFrame]

ELECTROSTATIC_POWERS = {
    "dipole_dipole": 3,
    "dipole_quadrupole": 4,
    "quadrupole_quadrupole": 5,
    "dipole_induction": 6,
    "quadrupole_induction": 8,
    "induction_induction": 9,
}
ADJUSTABLE = ("dispersion", "repulsion", "first.d1", "first.d2", "second.d1", "second.d2")
# The least s of a fit. Below it the wells are so deep and narrow that no affordable grid resolves them.
LEAST_S = {Symmetry.SPHERICAL: 0.1, Symmetry.LINEAR: 0.1, Symmetry.NONLINEAR: 0.3}
LABORATORY_TOLERANCE = 3e-3  # a shape in the laboratory frame adds a sixth angle, and converges slowly
ROUND = 0.15  # the largest D₁ of hydrogen, whose quantum B(T) takes it to be nearly round
CLEAR_ANISOTROPY = 0.02  # of the mean polarizability: with more, a molecule is a rod or a plate


class Shape(NamedTuple):
    """The shape factors of one molecule, and the frame in which the second acts."""

    d1: float
    d2: float
    frame: ShapeFrame

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return what the shape leaves of the symmetry of a molecule's tensors."""
        own = symmetry.CYLINDER if self.d1 or self.d2 else symmetry.SPHERE
        own = symmetry.BRICK if self.d2 and self.frame == "molecule" else own
        return symmetry.of_tensors(molecule) & own


@dataclass(frozen=True)
class PowerLaws(Potential):
    """The size, the well depth and the exponent of a pair, and the shape of each of its molecules."""

    r0_nm: float
    epsilon_K: float
    repulsion_exponent: float
    shapes: tuple[Shape, Shape]

    @property
    def frames(self) -> Frames:
        """The frame of each molecule's shape."""
        return self.shapes[0].frame, self.shapes[1].frame

    def strengths(self, count: int = len(ADJUSTABLE)) -> Array:
        """Return λ for the first `count` pieces, in K nmᵖ."""
        n, (first, second) = self.repulsion_exponent, self.shapes
        depth = mie_factor(n) * self.epsilon_K
        wall = depth * self.r0_nm**n
        shaped = [wall * d for d in (first.d1, first.d2, second.d1, second.d2)]
        return np.array([-depth * self.r0_nm**6, wall, *shaped, *[1.0] * (count - len(ADJUSTABLE))])

    @property
    def exact_size(self) -> Size:
        """R₀ and ε, which are those of the spherical part."""
        return Size(self.r0_nm, self.epsilon_K)

    @property
    def laboratory_shapes(self) -> tuple[float | None, float | None]:
        """|D₂| of each molecule whose shape is in the laboratory frame."""
        first, second = (abs(one.d2) if one.frame == "laboratory" else None for one in self.shapes)
        return first, second

    def mean_powers(self, pair: OrientedPair, weights: Array, omitted: frozenset[str]) -> InversePowers:
        """Return the pieces that do not average to zero. The shape factors have no part in them."""
        if (key := ("mean shapes", omitted)) not in pair.kept:
            pieces = Pieces(("molecule", "molecule"), omitted)(pair)
            means = (every := np.array(list(pieces.values()))) @ weights
            means[np.abs(means) <= 1e-9 * np.abs(every).max(axis=1)] = means[2 : len(ADJUSTABLE)] = 0.0
            pair.kept[key] = list(pieces), means
        names, means = pair.kept[key]
        strengths, exponents = means * self.strengths(len(names)), powers(names, self.repulsion_exponent)
        return InversePowers(tuple(strengths[strengths != 0]), tuple(exponents[strengths != 0]))

    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Sum the pieces."""
        pieces = Pieces(self.frames)(pair)
        exponents, strengths = powers(list(pieces), self.repulsion_exponent), self.strengths(len(pieces))
        terms = zip(strengths, pieces.values(), exponents, strict=True)
        return np.asarray(sum(strength * shape * distances_nm**-power for strength, shape, power in terms))


class Pieces(NamedTuple):
    """Which pieces a pair's energy has: the frames of its shapes, and the energies that are left out."""

    frames: Frames
    omitted: frozenset[str] = frozenset()

    def __call__(self, pair: OrientedPair) -> dict[str, Array]:
        """Return g(Ω) of every piece. The adjustable ones come first."""
        one = np.ones(pair.count)
        cosines = [
            cosine
            for axes, frame in zip(pair.axes, self.frames, strict=True)
            for cosine in (axes[2, 2], axes[2, 0] if frame == "molecule" else axes[0, 2])
        ]
        pieces = dict(zip(ADJUSTABLE, [one, one, *(3 * cosine**2 - 1 for cosine in cosines)], strict=True))
        for name in sorted(self.omitted - ELECTROSTATIC_POWERS.keys()):
            raise InputError(unknown("energy", name, ELECTROSTATIC_POWERS))
        energies = _electrostatic(*pair.oriented)
        return pieces | {name: shape for name, shape in energies.items() if name not in self.omitted}


def _multipoles(oriented: OrientedMolecule) -> tuple[Array, Array, float]:
    """Return μ, Θ and the mean polarizability. Missing moments are zero."""
    count = oriented.axes.shape[-1]
    mu = np.zeros((3, count)) if oriented.dipole is None else oriented.dipole
    theta = np.zeros((5, count)) if oriented.quadrupole is None else oriented.quadrupole
    return mu, theta, oriented.molecule.polarizability_nm3


def _electrostatic(first: OrientedMolecule, second: OrientedMolecule) -> dict[str, Array]:
    (mu1, theta1, a1), (mu2, theta2, a2) = _multipoles(first), _multipoles(second)
    dipole_field1, dipole_field2 = _apply(T2, mu2), _apply(T2, mu1)
    quadrupole_field1, quadrupole_field2 = _apply(-T3 / 3, theta2), _apply(T3 / 3, theta1)

    def induction(field1: Array, field2: Array) -> Array:
        return -(a1 * _dot(field1, field1) + a2 * _dot(field2, field2)) / 2

    polar = [oriented.dipole is not None for oriented in (first, second)]
    quadrupolar = [oriented.quadrupole is not None for oriented in (first, second)]
    energies = {}
    if all(polar):
        energies["dipole_dipole"] = -_dot(mu1, dipole_field1)
        energies["induction_induction"] = -a1 * a2 * _dot(dipole_field1, _apply(T2, dipole_field2))
    if (polar[0] and quadrupolar[1]) or (polar[1] and quadrupolar[0]):
        energies["dipole_quadrupole"] = -_dot(mu1, quadrupole_field1) - _dot(mu2, quadrupole_field2)
    if all(quadrupolar):
        energies["quadrupole_quadrupole"] = _dot(theta1, _apply(T4, theta2)) / 9
    if any(polar):  # less its orientational mean, which the dispersion already holds
        energies["dipole_induction"] = induction(dipole_field1, dipole_field2) - 2 * induction(mu2, mu1)
    if any(quadrupolar):
        energies["quadrupole_induction"] = induction(quadrupole_field1, quadrupole_field2)
    return energies


def _apply(matrix: Array, vectors: Array) -> Array:
    return np.asarray(np.einsum("ij,jn->in", matrix, vectors))


def _dot(x: Array, y: Array) -> Array:
    return np.asarray(np.einsum("in,in->n", x, y))


def powers(pieces: Sequence[str], repulsion_exponent: float) -> Array:
    """Return the power of 1/R in each piece."""
    fixed = ELECTROSTATIC_POWERS | {"dispersion": 6}
    for piece in pieces:
        if fixed.get(piece, 0) >= repulsion_exponent:
            raise InputError(
                f"repulsion_exponent is {repulsion_exponent:g}, but must exceed {fixed[piece]}: "
                f"the {piece.replace('_', ' ')} energy would let the pair collapse"
            )
    return np.array([fixed.get(piece, repulsion_exponent) for piece in pieces], dtype=float)


def least_shape_term(d1: float, d2: float) -> float:
    """Return the least that one molecule adds to s, over all its orientations.

    D₁(3 cos² − 1) + D₂(3 cos² − 1) is linear in the squared direction cosines, so its extremes lie
    on the three axes. A pair is stable if 1 plus the least terms of both molecules is positive.

    >>> least_shape_term(0.5, 0.0), least_shape_term(-0.25, 0.0)
    (-0.5, -0.5)
    """
    return min(2 * d1 - d2, 2 * d2 - d1, -d1 - d2)


@dataclass(frozen=True, kw_only=True)
class _ShapedRegion(SearchRegion):
    """D₁ and D₂ lie in the triangle in which s stays above `least_s`, and the wall beats the multipoles."""

    coupled: ClassVar[tuple[str, ...]] = ("d1", "d2")

    size_nm: float
    least_s: float
    softest: float

    def with_options(self, **options: float | None) -> Self:
        return replace(self, least_s=options.get("least_s") or self.least_s)

    def limits(self, name: str, bounds: Mapping[str, Bounds], known: Mapping[str, float]) -> Bounds:
        low, high = bounds[name]
        if name not in self.coupled:
            return (max(low, self.softest) if name == "repulsion_exponent" else low), high
        other = "d2" if name == "d1" else "d1"
        least, most = (known[other],) * 2 if other in known else bounds[other]
        reach = (1 - self.least_s) / 2  # the most that one molecule may take from s
        return max(low, -reach, (least - reach) / 2), min(high, reach, reach - least, 2 * most + reach)

    def limit_reached(self, name: str, values: Mapping[str, float]) -> str:
        if (
            name in self.coupled
            and 1 + 2 * least_shape_term(values["d1"], values["d2"]) < self.least_s + 0.008
        ):
            return f", where the repulsion's factor s falls to least_s = {self.least_s:g}"
        if name == "repulsion_exponent" and values[name] < 1.01 * self.softest:
            return f", since a wall with an exponent below {self.softest:g} may collapse"
        return ""

    def guess(self, generator: np.random.Generator, coldest_K: float) -> dict[str, float]:
        size, depth = generator.random(2).tolist()
        return {"r0_nm": self.size_nm * (0.85 + 0.5 * size), "epsilon_K": coldest_K * 0.1 * 20**depth}


def _shape_factor(symbol: str, *aliases: str) -> Parameter:
    return Parameter("1", symbol, (-0.5, 0.5), "linear", undetermined=0.1, valley=True, aliases=aliases)


@dataclass(frozen=True)
class HohlsPotential(Potential):
    """Hohls's potential, U = C ε [s (R₀/R)ⁿ − (R₀/R)⁶] plus the energies of the molecule's multipoles.

    Parameters
    ----------
    r0_nm : float
        The size R₀ (the σ of other authors), in nm.
    epsilon_K : float
        The depth ε/k of the spherical well, in K.
    d1, d2 : float
        The shape factors in s = 1 + Σ D₁ (3 (ẑ·e₃)² − 1) + D₂ (3 (ẑ·e₁)² − 1). A rod has D₁ > 0.
    shape_frame : {"molecule", "laboratory"}
        The frame of the shape. The second reproduces the thesis's own programs.
    repulsion_exponent : float
        The exponent n of the wall.

    References
    ----------
    J. Hohls, PhD thesis, University of Natal (1997), eqs. 2.2 to 2.15.

    Examples
    --------
    >>> HohlsPotential(0.3405, 119.8).values["epsilon_K"]
    119.8
    """

    form: ClassVar[str] = "hohls"

    r0_nm: Annotated[float, Parameter("nm", "R₀", (0.05, 5.0), undetermined=0.15, aliases=("r0",))]
    epsilon_K: Annotated[float, Parameter("K", "ε/k", (0.1, 10_000.0), aliases=("epsilon",))]
    d1: Annotated[float, _shape_factor("D₁", "d")] = 0.0
    d2: Annotated[float, _shape_factor("D₂")] = 0.0
    shape_frame: ShapeFrame = "molecule"
    repulsion_exponent: Annotated[
        float, Parameter("1", "n", (6.5, 100.0), undetermined=0.5, aliases=("n",))
    ] = 12.0

    def __post_init__(self) -> None:
        if self.shape_frame not in get_args(ShapeFrame):
            raise InputError(unknown("shape_frame", self.shape_frame, get_args(ShapeFrame)))
        are_numbers = isinstance(self.d1, float | Real) and isinstance(self.d2, float | Real)
        if are_numbers and -math.inf < (least := 1 + 2 * least_shape_term(self.d1, self.d2)) <= 0:
            raise InputError(
                f"the shape factors d1 = {self.d1:g}, d2 = {self.d2:g} let the pair collapse: the "
                f"repulsion's factor s falls to {least:.3g}, and must be positive in every orientation "
                "(for a linear molecule, -0.25 < d1 < 0.5)"
            )
        self.check_bounds()

    def energy(self, pair: OrientedPair, distances_nm: Array) -> Array:
        """Return U/k of two such molecules."""
        return self._with(self, 0.0).energy(pair, distances_nm)

    def symmetry(self, molecule: Molecule) -> PointGroup:
        """Return what the shape factors leave of the symmetry of the molecule's tensors."""
        return self._shape.symmetry(molecule)

    def combined(self, other: Potential, k12: float) -> Potential | None:
        """Apply the Lorentz–Berthelot rules: n is a mean too, and each molecule keeps its own shape."""
        return self._with(other, k12) if isinstance(other, HohlsPotential) else None

    def conflict_with(self, molecule: Molecule) -> str:
        """Object to a shape factor that the symmetry of the molecule's tensors forbids."""
        if not any((self.d1, self.d2)[molecule.symmetry :]):
            return ""
        takes = ("no shape factor", "one shape factor")[molecule.symmetry]
        return f"the molecule's tensors are {molecule.symmetry.name.lower()}, so it takes {takes}"

    def with_options(self, exponent: float | None = None, shape_frame: str | None = None) -> Self:
        """Return the potential with another exponent n, or with its shape in another frame."""
        frame = cast(ShapeFrame, shape_frame or self.shape_frame)
        exponent = self.repulsion_exponent if exponent is None else exponent
        return replace(self, repulsion_exponent=exponent, shape_frame=frame)

    @property
    def least_tolerance(self) -> float:
        """Loose for a shape in the laboratory frame."""
        return LABORATORY_TOLERANCE if self.shape_frame == "laboratory" else 0.0

    @property
    def nominal_size(self) -> tuple[str, float, float]:
        """R₀ and ε."""
        return "R₀", self.r0_nm, self.epsilon_K

    @property
    def remarks(self) -> tuple[str, ...]:
        """Whether the shape is in the laboratory frame."""
        return ("laboratory frame",) if self.shape_frame == "laboratory" else ()

    def search_region(self, molecule: Molecule) -> SearchRegion:
        """Place R₀ by the polarizability, and give D₁ of a linear molecule the sign of its anisotropy."""
        size, (across, _, along) = molecule.typical_size_nm, molecule.static_polarizability[:3]
        softest = 9.5 if any(molecule.dipole) else 8.5 if any(molecule.quadrupole) else 7.0
        shapes, mirrors = dict.fromkeys(("d1", "d2")[: molecule.symmetry], (-0.5, 0.5)), {}
        if molecule.symmetry is Symmetry.LINEAR and abs(along / across - 1) > CLEAR_ANISOTROPY:
            most = ROUND if molecule.is_quantum else 0.5
            rod, plate = (0.0, most), (-most, 0.0)
            shapes["d1"], mirrors["d1"] = (rod, plate) if along > across else (plate, rod)
        bounds = {"r0_nm": (0.7 * size, 2 * size), "epsilon_K": (1.0, 2000.0), **shapes}
        bounds["repulsion_exponent"] = softest, 100.0
        least_s = LEAST_S[molecule.symmetry]
        return _ShapedRegion(self, bounds, mirrors, size_nm=size, least_s=least_s, softest=softest)

    @property
    def _shape(self) -> Shape:
        return Shape(self.d1, self.d2, self.shape_frame)

    def _with(self, other: "HohlsPotential", k12: float) -> PowerLaws:
        return PowerLaws(
            (self.r0_nm + other.r0_nm) / 2,
            (1 - k12) * math.sqrt(self.epsilon_K * other.epsilon_K),
            (self.repulsion_exponent + other.repulsion_exponent) / 2,
            (self._shape, other._shape),
        )


Parameters = HohlsPotential  # its name in the first two releases


def strength_derivatives(first: HohlsPotential, second: HohlsPotential, k12: float) -> dict[str, Array]:
    """Return the derivative of a pair's adjustable strengths by each parameter but the exponent.

    The keys are `k12`, `first.r0_nm`, `second.d1` and so on, and for a pure gas, in which both
    molecules change together, plain `r0_nm`, `epsilon_K`, `d1` and `d2`.
    """
    pair = first._with(second, k12)
    strength = pair.strengths()
    by_size = strength * powers(ADJUSTABLE, pair.repulsion_exponent) / (2 * pair.r0_nm)
    by_shape = dict(zip(ADJUSTABLE, strength[1] * np.eye(len(ADJUSTABLE)), strict=True))
    derivatives = {"k12": -strength / (1 - k12)}
    for side, parameters in (("first", first), ("second", second)):
        derivatives[f"{side}.r0_nm"] = by_size
        derivatives[f"{side}.epsilon_K"] = strength / (2 * parameters.epsilon_K)
        derivatives |= {name: by_shape[name] for name in (f"{side}.d1", f"{side}.d2")}
    for name in ("r0_nm", "epsilon_K", "d1", "d2"):
        derivatives[name] = derivatives[f"first.{name}"] + derivatives[f"second.{name}"]
    return derivatives


SecondVirials = Callable[[Potential, Sequence[str]], tuple[Array, Array]]  # B, and its slopes by some names


def stand_in(potential: Potential, molecule: Molecule, second_virials: SecondVirials) -> Potential:
    """Return the 12–6 potential, with the molecule's multipoles, whose B(T) is nearest to a potential's."""
    if isinstance(potential, HohlsPotential):
        return potential
    from scipy.optimize import least_squares

    target, (sigma, epsilon) = second_virials(potential, ())[0], size_of(potential, (molecule, molecule))
    scale = np.abs(target) + covolume(sigma)
    ends = np.log([[0.7 * sigma, 0.2], [1.5 * sigma, 5000.0]])

    def residuals(logarithms: Array) -> Array:
        return np.asarray((second_virials(HohlsPotential(*np.exp(logarithms)), ())[0] - target) / scale)

    def jacobian(logarithms: Array) -> Array:
        slopes = second_virials(HohlsPotential(*np.exp(logarithms)), ["r0_nm", "epsilon_K"])[1]
        return np.asarray(slopes * np.exp(logarithms) / scale[:, None])

    start = np.log([sigma, min(max(epsilon, 1.0), 1000.0)])
    best = least_squares(
        residuals, start, jacobian, tuple(ends), ftol=1e-14, xtol=1e-14, gtol=1e-14, max_nfev=60
    )
    return HohlsPotential(*np.exp(best.x).tolist())
