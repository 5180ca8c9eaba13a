"""The quantum B(T) of a spherical potential: as a series in ħ², and exactly.

The Wigner–Kirkwood series goes to the third order. With D = ħ²/2μk, β = 1/T and primes for derivatives by R
(Kihara, Midzuno and Shizume, 1955),

    B = 2πN_A ∫ R² dR [1 − e^(−βU) + e^(−βU) (D w₁ + D² w₂ + D³ w₃)]

Here and in the modules that use this one, an axis d holds X, T dX/dT and T² d²X/dT².

The exact value follows from the partition function of each partial wave:

    B = −(N_A λ³/2) [ Σ_l (2l + 1) (1 + η (−1)ˡ) Tr(e^(−H_l/kT) − e^(−H⁰_l/kT)) + η/8 ]

λ is the thermal wavelength of the reduced mass, H_l the radial Hamiltonian and H⁰_l the same without U.
η is ±1/(2s + 1) for identical bosons or fermions of spin s, and else zero.

Numerov's rule on an even grid in a box makes det(z − H_l) the determinant of a tridiagonal matrix. The
trace is the integral of e^(−z/kT) d ln det on a contour around the spectrum, so bound states and narrow
resonances need no search. U is faded out inside the box, and the series supplies the weak tail.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from virialflow.arrays import Array
from virialflow.compiled import LOG2_E, compiled, powers_of_two
from virialflow.integration.quadrature import unit_gauss
from virialflow.limits import LARGEST_EXPONENT
from virialflow.molecule.units import MOLAR_VOLUME

STEP = 2e-3  # of the distance, in the differences that give U′, U″ and U‴
STENCIL = 1 + STEP * np.arange(-2.0, 3.0)[:, None]
TERMS = ((1, 3), (2, 4), (2, 5), (2, 6), (3, 5), (3, 6), (3, 7), (3, 8), (3, 9))  # the powers of D and of β
Curve = Callable[[Array], Array]

WIDEST_RATIO = 32.0  # of the temperatures that share one box and one contour
FADED = 1.4  # U is gone at this multiple of the distance at which it starts to fade
ANGLE = 1.05  # of the hyperbola


@compiled
def wigner_kirkwood(energies: Array, distances: Array, lengths: Array, kinetic: float, betas: Array) -> Array:
    """Return the classical B and its three corrections `[order, temperature, d]`, in cm³/mol.

    `energies` are U at `STENCIL * distances`, `lengths` the weights in ∫ dR, and `kinetic` is D in K nm².
    """
    size = len(distances)
    volumes, factors = np.empty(size), np.empty((len(TERMS), size))
    for i in range(size):
        r, h, u = distances[i], STEP * distances[i], energies[2, i]
        near, far = energies[3, i] - energies[1, i], energies[4, i] - energies[0, i]
        u1, u3 = (8 * near - far) / (12 * h), (far - 2 * near) / (2 * h**3)
        u2 = (16 * (energies[3, i] + energies[1, i]) - energies[4, i] - energies[0, i] - 30 * u) / (12 * h**2)
        volumes[i] = 2 * math.pi * MOLAR_VOLUME * r * r * lengths[i]
        factors[0, i] = u1**2 / 12
        factors[1, i] = -(u2**2) / 120 - u1**2 / (60 * r**2)
        factors[2, i] = -(u1**3) / (108 * r)
        factors[3, i] = u1**4 / 864
        factors[4, i] = u3**2 / 1680 + u2**2 / (280 * r**2)
        factors[5, i] = u2**3 / 1512 + u1 * u2**2 / (360 * r) + u1**3 / (1890 * r**3)
        factors[6, i] = -(u1**2) * u2**2 / 1440 - u1**4 / (12960 * r**2)
        factors[7, i] = -(u1**5) / (4320 * r)
        factors[8, i] = u1**6 / 51840

    orders, x, weights = np.zeros((4, len(betas), 3)), np.empty(size), np.empty(size)
    for t, beta in enumerate(betas):
        value = slope = curvature = 0.0
        for i in range(size):
            x[i] = max(beta * energies[2, i], -LARGEST_EXPONENT)
            boltzmann, mayer = powers_of_two(-LOG2_E * x[i])
            weights[i] = volumes[i] * boltzmann
            value -= volumes[i] * mayer
            slope -= weights[i] * x[i]
            curvature -= weights[i] * x[i] * (x[i] - 2)
        orders[0, t, 0], orders[0, t, 1], orders[0, t, 2] = value, slope, curvature
        for index, (order, p) in enumerate(TERMS):
            value = slope = curvature = 0.0
            for i in range(size):
                term = weights[i] * factors[index, i]
                value += term
                slope += term * (x[i] - p)
                curvature += term * ((x[i] - p) * (x[i] - p - 1) - x[i])
            scale = kinetic**order * beta**p
            for d, total in enumerate((value, slope, curvature)):
                orders[order, t, d] += scale * total
    return orders


class Well(NamedTuple):
    """The measures of a potential that decide the grid."""

    kinetic: float  # D = ħ²/2μk, in K nm²
    wall_nm: float  # where the wave function vanishes
    range_nm: float  # σ, or the last place at which U jumps
    depth_K: float
    steepness: float  # of ln U on the wall, in 1/nm


class Box:
    """The grid, the partial waves and the contour for some temperatures, good to about 10^(−digits)."""

    def __init__(self, curve: Curve, well: Well, betas: Array, digits: float) -> None:
        self.well, self.betas = well, betas
        coldest, hottest = float(betas.max()), float(betas.min())
        wavelength = math.sqrt(4 * math.pi * well.kinetic * coldest)
        wavenumber = (hottest * well.kinetic) ** -0.5
        finest = math.sqrt(wavenumber**2 + well.depth_K / well.kinetic + (well.steepness / 4) ** 2)
        self.core = math.ceil(well.wall_nm * finest / (100 * 10**-digits) ** 0.25)  # the steps up to the wall
        self.step = well.wall_nm / self.core
        self.fading_nm = well.range_nm * (1 + 0.02 * digits**2) + 0.13 * digits * wavelength
        self.points = int((FADED * self.fading_nm + 0.1 * digits * wavelength) / self.step)

        highest = math.ceil(wavenumber * FADED * self.fading_nm * math.sqrt(2 * digits))
        further = round(digits * (1 + math.sqrt(highest) / 6))
        waves, self.degeneracies = _partial_waves(highest, round(3 * digits) + 2, further)
        self.barriers = waves * (waves + 1)

        lowest = -well.depth_K if coldest * well.depth_K < 3 else self._ground_state(curve)
        self.contour, weights = _hyperbola(hottest, 1.5 * coldest / hottest, digits + 2.5, lowest)
        x = np.outer(betas, self.contour) - 1.5  # the 1.5 is from λ³
        factors = np.array([np.ones_like(x), x, x * (x - 2) - 1.5]) * np.exp(-x - 1.5) * weights
        self.volumes = -MOLAR_VOLUME / 2 * (4 * math.pi * well.kinetic * betas[:, None]) ** 1.5
        self.factors = self.volumes[..., None] * factors.swapaxes(0, 1)
        self._free: dict[float, np.ndarray] = {}

    def virial(self, curve: Curve, stretch: float = 1.0, jumps_nm: Sequence[float] = ()) -> Array:
        """Return B without exchange, and its exchange part for η = 1, as `[part, temperature, d]`.

        `stretch` widens the grid, to follow a hard wall that has moved. A step of the grid in which U
        jumps takes its mean.
        """
        step = self.step * stretch
        grid = step * np.arange(self.core + 1, self.points)
        tail, lengths = (self.fading_nm * part for part in _tail_rule())
        distances = np.concatenate([grid, (STENCIL * tail).ravel()])
        whole = curve(distances)
        for jump in jumps_nm:
            inside, outside = curve(jump * np.array([1 - 1e-9, 1 + 1e-9]))
            nearest = np.abs(grid - jump).argmin()
            whole[nearest] = inside + (outside - inside) * np.clip(0.5 + (grid[nearest] - jump) / step, 0, 1)
        faded = whole * self._kept(distances)
        if step not in self._free:
            self._free[step] = self._traces(np.zeros(self.points - 1), 1, step)
        traces = self._traces(faded[: len(grid)], self.core + 1, step) - self._free[step]
        parts = np.einsum("tdz,pz->ptd", self.factors, self.degeneracies @ traces).real
        for sign, energies in ((1, whole), (-1, faded)):
            at_tail = energies[len(grid) :].reshape(len(STENCIL), -1)
            orders = wigner_kirkwood(at_tail, tail, lengths, self.well.kinetic, self.betas)
            parts[0] += sign * orders[:2].sum(axis=0)
        parts[1] += self.volumes / 8 * [1, -1.5, 3.75]
        return np.asarray(parts)

    def _kept(self, distances: Array) -> Array:
        x = np.minimum(np.maximum((distances / self.fading_nm - 1) / (FADED - 1), 0), 1)
        return np.asarray(1 - x * x * x * (10 + x * (6 * x - 15)))

    def _traces(self, energies: Array, first: int, step: float) -> np.ndarray:
        unit = step**2 / (12 * self.well.kinetic)
        return unit * _resolvent_traces(unit * energies, first, self.barriers, unit * self.contour)

    def _ground_state(self, curve: Curve) -> float:
        """Return an energy just below the spectrum: second differences underrate the kinetic energy."""
        from scipy.linalg import eigvalsh_tridiagonal

        grid, hop = self.step * np.arange(self.core + 1, self.points), self.well.kinetic / self.step**2
        diagonal = curve(grid) * self._kept(grid) + 2 * hop
        lowest = eigvalsh_tridiagonal(diagonal, np.full(len(grid) - 1, -hop), "i", (0, 0))[0]
        return min(float(lowest), 0.0)


def panels(betas: Array) -> list[np.ndarray]:
    """Return the indices of the temperatures that can share a box."""
    heights = np.log(betas / betas.min())
    count = int(heights.max() / math.log(WIDEST_RATIO)) + 1
    places = (heights * count / (heights.max() + 1e-9)).astype(int)
    return [np.flatnonzero(places == place) for place in sorted(set(places.tolist()))]


@lru_cache(maxsize=1024)
def _partial_waves(highest: int, first: int, further: int) -> tuple[Array, Array]:
    """Return values of l, and their weights in Σ (2l + 1) and in Σ (2l + 1)(−1)ˡ.

    Beyond the `first` few, the terms are smooth in l. There the plain sum takes Gauss's rule for sums,
    and the alternating one Euler's transformation.
    """
    count, k = max(highest + 1 - first, further), np.arange(1, further)
    jacobi = np.diag(k * np.sqrt((count**2 - k**2) / (4 * k**2 - 1)) / 2, -1)
    nodes, vectors = np.linalg.eigh(jacobi)
    waves = np.concatenate([np.arange(first), first + (count - 1) / 2 + nodes])
    plain = np.concatenate([np.ones(first), count * vectors[0] ** 2])
    taper = first - 4
    alternating = [
        (-1) ** wave * sum(math.comb(taper, j) for j in range(max(wave - 3, 0), taper + 1)) / 2**taper
        for wave in range(first)
    ]
    return waves, (2 * waves + 1) * np.array([plain, [*alternating, *np.zeros(further)]])


def _hyperbola(beta: float, ratio: float, digits: float, lowest_K: float) -> tuple[np.ndarray, np.ndarray]:
    """Return half a contour z, and weights for which Re Σ w e^(−βz)/(z − E) is e^(−βE) above `lowest_K`.

    It serves from β to `ratio` β (Weideman and Trefethen, Math. Comp. 76, 1341, 2007).
    """
    opening = 4 * ANGLE - math.pi
    length = math.acosh(((math.pi - 2 * ANGLE) * ratio + opening) / (opening * math.sin(ANGLE)))
    count = math.ceil(digits * math.log(10) * length / (math.pi * (math.pi - 2 * ANGLE)))
    size = math.pi * opening * count / (length * ratio * beta)
    angles = 1j * (np.arange(count) + 0.5) * length / count - ANGLE
    return lowest_K - size * (1 + np.sin(angles)), -size * length / (math.pi * count) * np.cos(angles)


@lru_cache(maxsize=1)
def _tail_rule() -> tuple[Array, Array]:
    """Return nodes and weights in ∫ dR, through the fading and on to infinity, where it starts at 1."""
    u, weights = unit_gauss(10)
    return np.append(1 + (FADED - 1) * u, FADED / u), np.append((FADED - 1) * weights, FADED * weights / u**2)


@compiled
def _resolvent_traces(energies: Array, first: int, barriers: Array, contour: np.ndarray) -> np.ndarray:
    """Return Tr 1/(z − H_l) `[l, z]`, as the sum of p′/p over the pivots p of Numerov's matrix.

    Energies are in units of 12 D/h², `energies[0]` is at R = `first` h, and `barriers` are l(l + 1).
    """
    size = len(barriers) * len(contour)
    barrier, z_re, z_im = np.empty(size), np.empty(size), np.empty(size)
    for k in range(size):
        z = contour[k % len(contour)]
        barrier[k], z_re[k], z_im[k] = barriers[k // len(contour)] / 12, z.real, z.imag
    inverse_re, inverse_im = np.zeros(size), np.zeros(size)
    slope_re, slope_im = np.zeros(size), np.zeros(size)
    trace_re, trace_im = np.zeros(size), np.zeros(size)
    u_before = spin_before = 0.0
    for n in range(len(energies)):
        u, spin = energies[n], 1 / (first + n) ** 2
        for k in range(size):
            here = complex(1 + z_re[k] - u - barrier[k] * spin, z_im[k])
            before = complex(1 + z_re[k] - u_before - barrier[k] * spin_before, z_im[k])
            inverse, slope = complex(inverse_re[k], inverse_im[k]), complex(slope_re[k], slope_im[k])
            both = here * before
            pivot = complex(12 - 10 * here.real, -10 * here.imag) - both * inverse
            derivative = (both * slope - here - before) * inverse - 10
            norm = 1 / (pivot.real**2 + pivot.imag**2)
            inverse = complex(pivot.real * norm, -pivot.imag * norm)
            slope = derivative * inverse
            inverse_re[k], inverse_im[k] = inverse.real, inverse.imag
            slope_re[k], slope_im[k] = slope.real, slope.imag
            trace_re[k] += slope.real
            trace_im[k] += slope.imag
        u_before, spin_before = u, spin
    traces = np.empty((len(barriers), len(contour)), np.complex128)
    for k in range(size):
        traces[k // len(contour), k % len(contour)] = complex(trace_re[k], trace_im[k])
    return traces
