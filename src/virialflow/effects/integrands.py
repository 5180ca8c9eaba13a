"""The terms of each second virial coefficient, and the first virial coefficients.

Each electromagnetic coefficient is the thermal mean of what the interaction adds to some property X of the
molecules. With X₁₂ for the pair, and X₁ and X₂ for its molecules far apart, that excess per molecule is

    Δ[X] = (X₁₂ − X₁ − X₂)/2.

X∘Y = X_ij Y_ij − X_ii Y_jj/3 is the deviatoric product, that of the traceless parts of two tensors.

The first quantum correction to B(T), of Wigner and Kirkwood, is

    ΔB = N_A ħ²/(48 (kT)²) ⟨∇²U/m + Σ over both molecules and their axes of (∂²U/∂χ²)/I⟩

m is the reduced mass, and χ the angle of a turn about a principal axis whose moment of inertia is I.
By parts, each second derivative of U may be replaced by the square of the first, over kT.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.constants import Avogadro, centi, epsilon_0, gram, hbar

from virialflow.arrays import Array
from virialflow.effects.system import Composition, Dimer, Form, Shapes, System, Term
from virialflow.errors import MissingPropertyError
from virialflow.molecule import units
from virialflow.molecule.properties import ZERO, Molecule, matrix
from virialflow.molecule.tensors import DELTA, OrientedMolecule, X, Y, Z, composed, rotation
from virialflow.polarizability.induction import STATIC, Cluster, Response
from virialflow.polarizability.series import Label, Series
from virialflow.potentials.base import OrientedPair, Potential, SphericalPotential

Wavelength = float | None
# A property of a molecule or a pair, as a series in 1/R for each power of 1/T, from the zeroth on.
ResponseFunction = Callable[[Response, Wavelength], list[Series]]

_CLAUSIUS_MOSSOTTI = 4 * math.pi / 3 * units.MOLAR_VOLUME  # N_A/3ε₀, to give cm³/mol
_KERR = Avogadro / (54 * epsilon_0) * units.POLARIZABILITY**2 / units.ENERGY  # to give C² m⁵/(J² mol)
_KERR_SECOND = _KERR * centi**3 / 1e-30
SECOND_STEP = 1e-3  # radians; the second difference of a shape is then good to a millionth
FIRST_STEP = 1e-7  # radians, or of the distance
TRANSLATION, ROTATION = "quantum_translation", "quantum_rotation"
_FACTOR = units.MOLAR_VOLUME * hbar**2 / (48 * units.ENERGY)


def _mean(tensor: Series) -> Series:
    return tensor.indexed("iin->n") * (1 / 3)


def _deviatoric_product(x: Series, y: Series) -> Series:
    """Return X∘Y."""
    return x.map(_traceless).times(y, 2)


def _traceless(tensor: Array) -> Array:
    result, mean = tensor.copy(), (tensor[0, 0] + tensor[1, 1] + tensor[2, 2]) / 3
    for axis in range(3):
        result[axis, axis] -= mean
    return result


def _dielectric(response: Response, _: Wavelength) -> list[Series]:
    """Return ⅓ tr a + M²/3kT."""
    dipole = response.dipole()
    return [_mean(response.polarizability(STATIC)), dipole.times(dipole) * (1 / 3)]


def _refractivity(response: Response, wavelength_nm: Wavelength) -> list[Series]:
    """Return ⅓ tr α."""
    return [_mean(response.polarizability(wavelength_nm))]


def _kerr(response: Response, wavelength_nm: Wavelength) -> list[Series]:
    """Return (γ_ijij − γ_iijj/3)/5 + [α∘a + 2 (β_iji − β_iij/3) M_j]/5kT + α∘MM/5(kT)².

    The first two indices of β and γ belong to the light, and the rest to the static field.
    """
    alpha, dipole = response.polarizability(wavelength_nm), response.dipole()
    beta, gamma = (response.kerr_hyperpolarizability(wavelength_nm, rank) for rank in (3, 4))
    by_power = [
        gamma,
        _deviatoric_product(alpha, response.polarizability(STATIC)) + beta.times(dipole) * 2,
        _deviatoric_product(alpha, dipole.times(dipole, 0)),
    ]
    return [series * (1 / 5) for series in by_power]


def _depolarized(response: Response, wavelength_nm: Wavelength) -> list[Series]:
    """Return α∘α/10."""
    alpha = response.polarizability(wavelength_nm)
    return [_deviatoric_product(alpha, alpha) * (1 / 10)]


def _isotropic(response: Response, wavelength_nm: Wavelength) -> list[Series]:
    """Return (⅓ tr α)²."""
    (mean,) = _refractivity(response, wavelength_nm)
    return [mean.times(mean, 0)]


def _excess(property_: ResponseFunction, dimer: Dimer, wavelength_nm: Wavelength) -> list[Series]:
    """Return Δ[X] = (X₁₂ − X₁ − X₂)/2 of a property X."""
    parts = (property_(response, wavelength_nm) for response in (dimer.together, *dimer.apart))
    return [(pair - first - second) * 0.5 for pair, first, second in zip(*parts, strict=True)]


def _alone(
    property_: ResponseFunction, molecule: Molecule, wavelength_nm: Wavelength, temperatures_K: Array
) -> Array:
    """Return a property of one molecule at each temperature."""
    lone = Cluster((OrientedMolecule(molecule, DELTA[..., None]),), 0)
    by_power = property_(lone.response(), wavelength_nm)
    values = [sum(float(value[0]) for value in series.terms.values()) for series in by_power]
    return np.asarray(np.polynomial.polynomial.polyval(1 / temperatures_K, values))


def _mean_excess(property_: ResponseFunction, factor: float) -> Callable[[Dimer, Wavelength], list[Term]]:
    """Return the terms of factor × N_A ⟨Δ[property]⟩."""
    return lambda dimer, wavelength_nm: [
        Term(label.name, Form.of(label, power), factor * units.MOLAR_VOLUME * coefficient)
        for power, series in enumerate(_excess(property_, dimer, wavelength_nm))
        for label, coefficient in series.terms.items()
    ]


dielectric_terms = _mean_excess(_dielectric, _CLAUSIUS_MOSSOTTI)
refractivity_terms = _mean_excess(_refractivity, _CLAUSIUS_MOSSOTTI)
kerr_terms = _mean_excess(_kerr, _KERR_SECOND)


def pressure_terms(dimer: Dimer, _: Wavelength) -> list[Term]:
    """Return the terms of B = −(N_A/2) ∫ (e^(−U/kT) − 1), with the first quantum correction if asked."""
    classical = Term("classical", Form(0), np.array([-units.MOLAR_VOLUME / 2]))
    return [classical, *quantum_terms(dimer)] if dimer.system.quantum else [classical]


@lru_cache(maxsize=64)
def light_scattered(medium: Composition, wavelength_nm: Wavelength) -> tuple[float, float]:
    """Return n₀ and d₀ in nm⁶: the depolarized and polarized light of a dilute gas, by molecule."""
    n0, isotropic = (
        sum(x * _alone(property_, molecule, wavelength_nm, np.ones(1)).item() for molecule, x in medium)
        for property_ in (_depolarized, _isotropic)
    )
    n0 = n0 if n0 > 1e-24 * isotropic else 0.0  # rounding must not make an atom depolarize
    return n0, isotropic + 4 * n0 / 3


def scattering_terms(dimer: Dimer, wavelength_nm: Wavelength) -> list[Term]:
    """Return the shares of B_ρ = (n − ρ₀ d)/d₀, where d = 4n/3 + N_A ⟨Δ[(⅓ tr α)²]⟩.

    The R⁰ term of that mean is −2B ᾱ₁ᾱ₂.
    """
    n0, d0 = light_scattered(dimer.system.medium, wavelength_nm)
    (n,), (isotropic,) = (_excess(p, dimer, wavelength_nm) for p in (_depolarized, _isotropic))
    rho0, factor = n0 / d0, units.MOLAR_VOLUME / d0
    shares = [
        ("a", "G", n * factor),
        ("b", "G", n * (-4 / 3 * rho0 * factor)),
        ("b", "2B", isotropic * (-rho0 * factor)),
    ]
    return [
        Term(_share_name(letter, label) if label.order else constant_name, Form.of(label), coefficient)
        for letter, constant_name, series in shares
        for label, coefficient in series.terms.items()
    ]


def _share_name(letter: str, label: Label) -> str:
    return "_".join(filter(None, [f"{letter}{label.alpha}", label._replace(alpha=0).name]))


def acoustic_weights(system: System, temperatures_K: Array) -> list[ArrayLike]:
    """Return the weights in β_a = 2B + 2 (γ − 1) T dB/dT + (γ − 1)²/γ T² d²B/dT², with γ = Cp/Cv."""
    cv = np.zeros(len(temperatures_K))
    for molecule, fraction in system.medium:
        if molecule.heat_capacity is None:
            raise MissingPropertyError(f"{molecule.formula} has no ideal-gas heat capacity")
        cv += fraction / (molecule.heat_capacity.ratio(temperatures_K) - 1)
    return [2.0, 2 / cv, 1 / (cv * (cv + 1))]


def _first(property_: ResponseFunction, factor: float) -> Callable[[Molecule, Wavelength, Array], Array]:
    return lambda molecule, nm, temperatures_K: factor * _alone(property_, molecule, nm, temperatures_K)


first_dielectric = _first(_dielectric, _CLAUSIUS_MOSSOTTI)
first_refractivity = _first(_refractivity, _CLAUSIUS_MOSSOTTI)
first_kerr = _first(_kerr, _KERR / 1e-27)


def depolarization_ratio(molecule: Molecule, wavelength_nm: Wavelength, temperatures_K: Array) -> Array:
    """Return ρ₀ = n₀/d₀ at each temperature."""
    n0, d0 = light_scattered(((molecule, 1.0),), wavelength_nm)
    return np.full(temperatures_K.shape, n0 / d0)


class _Turn(NamedTuple):
    """One angle of the pair. The term is `factor` R^(−power) times the second derivative by it."""

    name: str
    power: int
    factor: float
    turned: Callable[[float], OrientedPair]


def quantum_terms(dimer: Dimer) -> list[Term]:
    """Return the translational terms, and the rotational ones of molecules with moments of inertia."""
    if isinstance(dimer.potential, Potential):
        return _from_forces(dimer, dimer.potential)
    return _piece_by_piece(dimer, dimer.potential)


def _per_mass(pair: OrientedPair) -> float:
    return _FACTOR * sum(Avogadro / (m.molar_mass_g_mol * gram) for m in pair.molecules) / units.LENGTH**2


def principal_axes(molecule: Molecule) -> list[tuple[float, Array, int]]:
    """Return each moment of inertia that is not zero, with the matrix of principal axes and its column."""
    moments, principal = np.linalg.eigh(matrix(molecule.moments_of_inertia or ZERO))
    return [(moments[axis], principal, axis) for axis in (X, Y, Z) if moments[axis] > 1e-9 * moments.max()]


def _with_axes(pair: OrientedPair, side: int, axes: Array) -> OrientedPair:
    return OrientedPair(pair.molecules, (pair.axes[0], axes) if side else (axes, pair.axes[1]))


def _turns(pair: OrientedPair) -> Iterator[_Turn]:
    def swing(axis: int, angle: float) -> OrientedPair:
        """To swing the line of centres is to turn both molecules the other way."""
        first, second = (composed(rotation(axis, angle), axes) for axes in pair.axes)
        return OrientedPair(pair.molecules, (first, second))

    def spin(side: int, principal: Array, axis: int, angle: float) -> OrientedPair:
        turn = principal @ rotation(axis, angle)[..., 0] @ principal.T
        return _with_axes(pair, side, composed(pair.axes[side], turn[..., None]))

    yield from (_Turn(TRANSLATION, 2, _per_mass(pair), partial(swing, axis)) for axis in (X, Y))
    for side, molecule in enumerate(pair.molecules):
        for inertia, principal, axis in principal_axes(molecule):
            yield _Turn(ROTATION, 0, _FACTOR / inertia, partial(spin, side, principal, axis))


def _piece_by_piece(dimer: Dimer, shapes: Shapes) -> list[Term]:
    """Return the terms in the second derivatives of each piece λ g(Ω) R⁻ⁿ."""
    unturned = shapes(pair := dimer.at.pair)
    terms = [
        Term(TRANSLATION, Form(2, 2, piece, curvature=True), _per_mass(pair) * shape)
        for piece, shape in unturned.items()
    ]
    for name, power, factor, turned in _turns(pair):
        ahead, behind = (shapes(turned(angle)) for angle in (SECOND_STEP, -SECOND_STEP))
        terms += [
            Term(
                name,
                Form(power, 2, piece),
                factor * (ahead[piece] - 2 * shape + behind[piece]) / SECOND_STEP**2,
            )
            for piece, shape in unturned.items()
        ]
    return terms


def _from_forces(dimer: Dimer, potential: Potential) -> list[Term]:
    """Return the terms in the squared force and torques.

    Turning the whole pair changes nothing. So the torques about ẑ are opposite, and the others give the
    force across the line of centres.
    """
    pair, r = dimer.at.pair, dimer.at.distances_nm
    energies = potential.energy(pair, r) if dimer.energies is None else dimer.energies

    def slope(moved: OrientedPair, distances: Array) -> Array:
        with np.errstate(all="ignore"):
            slopes = (potential.energy(moved, distances) - energies) / FIRST_STEP
        return np.where(np.abs(slopes) < 1e15, slopes, 0.0)

    def torque(side: int, axis: int) -> Array:
        return slope(_with_axes(pair, side, composed(rotation(axis, FIRST_STEP), pair.axes[side])), r)

    squares = {TRANSLATION: slope(pair, r * (1 + FIRST_STEP)) ** 2}
    if not isinstance(potential, SphericalPotential):
        first = np.array([torque(0, axis) for axis in (X, Y, Z)])
        second = np.array([torque(1, X), torque(1, Y), -first[Z]])
        squares[TRANSLATION] += np.sum((first + second) ** 2, axis=0)
        for molecule, axes, torques in zip(pair.molecules, pair.axes, (first, second), strict=True):
            for inertia, principal, axis in principal_axes(molecule):
                about = np.einsum("ian,a,ikn->kn", axes, principal[:, axis], torques)
                squares[ROTATION] = squares.get(ROTATION, 0) + _FACTOR / inertia * about**2
    squares[TRANSLATION] *= _per_mass(pair) / r**2
    return [Term(name, Form(0, 3, sampled=True), square.ravel()) for name, square in squares.items()]
