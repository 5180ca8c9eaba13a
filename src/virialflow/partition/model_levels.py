"""Levels from models: all those of a linear ¹Σ molecule, and a Padé rotor's to top up a list (eqs. 8, 9)."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import constants

from virialflow import limits
from virialflow.arrays import Array
from virialflow.errors import InputError
from virialflow.files.records import read_record
from virialflow.partition.levels import DATA, Levels, members
from virialflow.partition.sums import power_law

_HIGHEST_QUANTUM_NUMBER = 5000

_MHZ_PER_CM = constants.c / 1e4
_HIGHEST_J = 1000


@dataclass(frozen=True)
class Mode:
    """A vibration. With n = v + d/2, it adds ωn − ωx n² + ωy n³ to G and −αn + γn² to B.

    A bend has d = 2, and a stretch d = 1. An ungerade mode changes sign on inversion.
    """

    omega_cm: float
    omega_x_cm: float = 0.0
    omega_y_cm: float = 0.0
    alpha_cm: float = 0.0
    gamma_cm: float = 0.0
    bend: bool = False
    ungerade: bool = False


@dataclass(frozen=True)
class LinearMolecule:
    """A linear molecule with the levels G(v) + B_v X − D X², where X = J(J + 1) − l².

    `spin_weights` is (Π(2I + 1),) without a centre of symmetry. With one, it is the nuclear-spin
    weights of the ground state's even and odd J. A cross term (i, j, x) adds x nᵢ nⱼ to G, with
    modes counted from 1. Levels go up to the lower of `dissociation_cm` and `max_energy_cm`.
    """

    B_cm: float
    modes: tuple[Mode, ...]
    spin_weights: tuple[int, ...]
    D_cm: float = 0.0
    cross_terms_cm: tuple[tuple[int, int, float], ...] = ()
    molar_mass_g_mol: float | None = None
    dissociation_cm: float = math.inf
    max_energy_cm: float = math.inf

    def __post_init__(self) -> None:
        sizes = [self.B_cm, self.dissociation_cm, self.max_energy_cm, *(mode.omega_cm for mode in self.modes)]
        if min(sizes) <= 0 or (self.molar_mass_g_mol is not None and self.molar_mass_g_mol <= 0):
            raise InputError("B_cm, each omega_cm, the molar mass and the energy limits must be above zero")
        if len(self.spin_weights) not in (1, 2) or min(self.spin_weights) < 0 or not any(self.spin_weights):
            raise InputError("spin_weights must be one weight, or those of even and odd J, such as [6, 3]")
        if any(not 1 <= mode <= len(self.modes) for term in self.cross_terms_cm for mode in term[:2]):
            raise InputError(f"a cross term must name modes from 1 to {len(self.modes)}")

    def vibrational_term_cm(self, v: Array) -> Array:
        """Return G(v), with the zero-point energy, for each row of vibrational quantum numbers."""
        n = self._shifted(v)
        term = np.zeros(len(v))
        for mode, ni in zip(self.modes, n, strict=True):
            term += mode.omega_cm * ni - mode.omega_x_cm * ni**2 + mode.omega_y_cm * ni**3
        for i, j, x in self.cross_terms_cm:
            term += x * n[i - 1] * n[j - 1]
        return term

    def rotational_constant_cm(self, v: Array) -> Array:
        """Return B_v for each row of vibrational quantum numbers."""
        constant = np.full(len(v), self.B_cm, dtype=float)
        for mode, ni in zip(self.modes, self._shifted(v), strict=True):
            constant += mode.gamma_cm * ni**2 - mode.alpha_cm * ni
        return constant

    def _shifted(self, v: Array) -> Array:
        return np.asarray((v + [1.0 if mode.bend else 0.5 for mode in self.modes]).T)


def linear_levels(molecule: LinearMolecule) -> Levels:
    """Return every level up to the molecule's limit, in the full nuclear-spin convention.

    A progression in v or J also ends where its series turns over. The two components of a state with
    vibrational angular momentum are not split, and each has the mean of the two spin weights.
    """
    ceiling = min(molecule.dissociation_cm, molecule.max_energy_cm)
    if not math.isfinite(ceiling):
        raise InputError("the levels need an end: give dissociation_cm or max_energy_cm")
    v = _vibrational_states(molecule, ceiling)
    origin = molecule.vibrational_term_cm(v) - molecule.vibrational_term_cm(v[:1])
    B = molecule.rotational_constant_cm(v)
    if B[0] <= 0:
        raise InputError("the rotational constant of the ground state is not positive")
    swapped = (v @ [mode.ungerade for mode in molecule.modes]).astype(int) % 2
    state, ell, bending = _angular_momenta(molecule, v)
    origin, B, swapped = origin[state], B[state], swapped[state]

    last_X = _last_rotation(B, molecule.D_cm, ceiling - origin)
    last_J = np.floor(np.sqrt(last_X + ell**2 + 0.25) - 0.5)
    counts = np.maximum(last_J - ell + 1, 0)
    limits.require_at_most(int(counts.sum()), limits.LEVELS, "levels (max_energy_cm sets how many)")
    band, steps = members(counts.astype(int))
    J = ell[band] + steps
    X = J * (J + 1) - ell[band] ** 2

    weights = np.resize(molecule.spin_weights, 2)
    spin = np.where(bending[band], weights.mean(), weights[(J.astype(int) + swapped[band]) % 2])
    return Levels(
        energy_cm=origin[band] + B[band] * X - molecule.D_cm * X**2,
        degeneracy=spin * (2 * J + 1),
        J=J,
        convention="full",
        spin_states=sum(molecule.spin_weights),
        molar_mass_g_mol=molecule.molar_mass_g_mol,
        dissociation_cm=molecule.dissociation_cm,
    )


def _vibrational_states(molecule: LinearMolecule, ceiling_cm: float) -> Array:
    """Return the rows of quantum numbers, ground state first, by climbing one mode after another."""
    states = np.zeros((1, len(molecule.modes)))
    top = ceiling_cm + molecule.vibrational_term_cm(states)[0]
    for quantum in np.eye(len(molecule.modes)):
        rungs, count = [states], len(states)
        while len(rungs[-1]):
            higher = rungs[-1] + quantum
            term = molecule.vibrational_term_cm(higher)
            rungs.append(higher[(term <= top) & (term > molecule.vibrational_term_cm(rungs[-1]))])
            count += len(rungs[-1])
            limits.require_at_most(len(rungs), _HIGHEST_QUANTUM_NUMBER, "quanta in one mode")
            limits.require_at_most(count, limits.LEVELS // 10, "bands (max_energy_cm sets how many)")
        states = np.concatenate(rungs)
    return states


def _angular_momenta(molecule: LinearMolecule, v: Array) -> tuple[np.ndarray, Array, np.ndarray]:
    """Split each state by lᵢ = −vᵢ, −vᵢ + 2, …, vᵢ of its bends: its row, |Σ lᵢ| and whether any lᵢ ≠ 0."""
    state, ell, bending = np.arange(len(v)), np.zeros(len(v)), np.zeros(len(v), dtype=bool)
    for index in np.flatnonzero([mode.bend for mode in molecule.modes]):
        counts = v[state, index].astype(int) + 1
        limits.require_at_most(int(counts.sum()), limits.LEVELS, "bands (max_energy_cm sets how many)")
        parent, steps = members(counts)
        own = 2 * steps - (counts[parent] - 1)
        state, ell, bending = state[parent], ell[parent] + own, bending[parent] | (own != 0)
    return state, abs(ell), bending


def _last_rotation(B_cm: Array, D_cm: float, room_cm: Array) -> Array:
    """Return the X at which BX − DX² reaches `room_cm` or turns over, and 0 where B is not positive."""
    B = np.where(B_cm > 0, B_cm, np.inf)
    discriminant = B**2 - 4 * D_cm * room_cm
    reached = 2 * np.maximum(room_cm, 0) / (B + np.sqrt(np.maximum(discriminant, 0)))
    return np.minimum(reached, B / (2 * D_cm)) if D_cm > 0 else np.asarray(reached)


@dataclass(frozen=True)
class PadeRotor:
    """Polyansky's lowest-order Padé model of a molecule's rotation, and where the molecule breaks."""

    A_MHz: float
    B_MHz: float
    C_MHz: float
    delta_J_MHz: float
    delta_JK_MHz: float
    delta_K_MHz: float
    symmetry_number: int
    dissociation_cm: float

    def __post_init__(self) -> None:
        if not self.A_MHz >= self.B_MHz >= self.C_MHz > 0:
            raise InputError("the rotational constants must be in the order A ≥ B ≥ C > 0")
        if self.symmetry_number < 1 or self.dissociation_cm <= 0:
            raise InputError("symmetry_number and dissociation_cm must be above zero")

    def energy_cm(self, J: ArrayLike, K: ArrayLike) -> Array:
        """Return E_r = C₀²/(C₀ − C₁), eq. 9, which is infinite past a pole of the approximant.

        C₀ = (A − B̄)K² + B̄ J(J + 1) with B̄ = (B + C)/2, and
        C₁ = −Δ_J [J(J + 1)]² − Δ_JK K² J(J + 1) − Δ_K K⁴.
        """
        j = np.asarray(J, dtype=float)
        JJ, KK = j * (j + 1), np.asarray(K, dtype=float) ** 2
        mean_B = (self.B_MHz + self.C_MHz) / 2
        c0 = (self.A_MHz - mean_B) * KK + mean_B * JJ
        c1 = -self.delta_J_MHz * JJ**2 - self.delta_JK_MHz * KK * JJ - self.delta_K_MHz * KK**2
        energy = np.where(c0 == 0, 0.0, np.inf)
        np.divide(c0**2 / _MHZ_PER_CM, c0 - c1, out=energy, where=c0 > c1)
        return energy

    @property
    def last_J(self) -> int:
        """The last J whose K = 0 level lies below dissociation in the vibrational ground state."""
        unbound = np.flatnonzero(self.energy_cm(np.arange(_HIGHEST_J + 1), 0) > self.dissociation_cm)
        if not unbound.size:
            raise InputError(
                f"the Padé rotor stays below {self.dissociation_cm:g} cm⁻¹ up to J = {_HIGHEST_J}, "
                "so it cannot fill the levels up to dissociation; its constants must be in MHz"
            )
        return int(unbound[0]) - 1


def read_rotor(source: str | Path) -> PadeRotor:
    """Read a YAML file whose keys are the fields of `PadeRotor`. "water" is the bundled one."""
    return read_record(DATA / "water_rotor.yaml" if source == "water" else Path(source), PadeRotor)


def band_origins(levels: Levels, dissociation_cm: float) -> Array:
    """Return the list's J = 0 energies, continued to dissociation by the power law of their count."""
    if levels.J is None or not np.any(levels.J == 0):
        raise InputError(
            "the top-up takes its band origins from the levels with J = 0, and the list has none"
        )
    known: Array = levels.energy_cm[levels.J == 0]
    top, count, exponent = power_law(known, np.ones_like(known))
    if top >= dissociation_cm or exponent == 0:
        return known
    total = int(count * (dissociation_cm / top) ** exponent)
    limits.require_at_most(total, limits.LEVELS, "band origins")
    return np.append(known, top * (np.arange(count + 1, total + 1) / count) ** (1 / exponent))


def top_up(levels: Levels, rotor: PadeRotor, origins_cm: Array | None = None) -> Levels:
    """Add each bound level E_v + E_r(J, K) that lies above the list's last energy or its last J.

    The list must be complete up to both. A level with K > 0 stands for a pair, and each level
    has the mean spin weight, 1/σ in the fractional convention. Added levels have no uncertainty.
    The E_v are `origins_cm`, by default the list's own `band_origins`.
    """
    if levels.J is None:
        raise InputError("the top-up needs the J of each level")
    origins = np.sort(band_origins(levels, rotor.dissociation_cm) if origins_cm is None else origins_cm)
    spin_weight = 1 / rotor.symmetry_number
    if levels.convention != "fractional":
        spin_weight *= levels.require_spin_states("the top-up")
    J, K = np.tril_indices(rotor.last_J + 1)
    rotational = rotor.energy_cm(J, K)
    first = np.searchsorted(origins, levels.energy_cm.max() - rotational, side="right")
    first[levels.J.max() < J] = 0
    counts = np.maximum(np.searchsorted(origins, rotor.dissociation_cm - rotational, side="right") - first, 0)
    limits.require_at_most(len(levels) + int(counts.sum()), limits.LEVELS, "levels with the top-up")
    rotation, steps = members(counts)
    band = first[rotation] + steps
    degeneracy = spin_weight * (2 * J + 1) * np.where(K > 0, 2, 1)
    errors = levels.uncertainty_cm
    return replace(
        levels,
        energy_cm=np.append(levels.energy_cm, origins[band] + rotational[rotation]),
        degeneracy=np.append(levels.degeneracy, degeneracy[rotation]),
        J=np.append(levels.J, J[rotation]),
        uncertainty_cm=None if errors is None else np.append(errors, np.zeros(rotation.size)),
        dissociation_cm=rotor.dissociation_cm,
    )
