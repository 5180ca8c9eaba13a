"""The linear response of the density to a uniform electric field, at several frequencies at once.

With u = X + Y and ω w = X − Y, the equations of time-dependent density functional theory are

    (A + B) u − ω² w = −2 r,        (A − B) w = u,

where r holds the dipole integrals between virtual orbitals a and occupied ones i. The density changes by
n Σ u_ai φ_a φ_i, with the occupation n. All directions and frequencies share one subspace of trial vectors.

PySCF's `gen_response` builds whole Fock matrices for each trial vector. Only their occupied columns are
needed, and A + B and A − B have the same two exchange terms, so the products are formed here.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from pyscf import dft, lib

from virialflow.arrays import Array
from virialflow.builder.chemistry.scf import FUNCTIONAL, KohnSham, Spin
from virialflow.builder.chemistry.stages import Arrays
from virialflow.errors import InputError
from virialflow.progress import track

KERNEL_GRID_LEVEL = 1  # the kernel is a small part of A + B, so a coarser grid than the SCF's serves
TOLERANCE = 3e-4  # of the relative residual; the error of the polarizability goes as its square
SETTINGS = KERNEL_GRID_LEVEL, TOLERANCE  # what a kept result depends on
MOST_ITERATIONS = 40
BLOCK_BYTES = 2**24  # of the largest array that is made for a block of points or of fitting functions
SMALLEST_DENOMINATOR = 0.02  # hartree; keeps the preconditioner finite where a gap equals the frequency


def basis_on_grid(
    method: KohnSham, grid: dft.Grids, width: int, *, gradients: bool
) -> Iterator[tuple[slice, Array]]:
    """Yield blocks of points with the basis functions there, as [value or x, y, z; point; function].

    `width` is how many numbers the caller will make from each value, and sets the size of a block.
    """
    components = 4 if gradients else 1
    step = max(BLOCK_BYTES // (32 * components * max(width, method.mole.nao)), 64)
    for start in range(0, grid.weights.size, step):
        points = slice(start, start + step)
        values = dft.numint.eval_ao(method.mole, grid.coords[points], deriv=int(gradients))
        yield points, values.reshape(components, -1, method.mole.nao)


def first_order_orbitals(spins: Sequence[Spin], vectors: Array) -> list[Array]:
    """Return Σ_a u_ai φ_a of some vectors for each spin, as [basis function, vector, occupied orbital]."""
    parts = np.split(vectors, np.cumsum([spin.gaps.size for spin in spins])[:-1], axis=1)
    return [
        np.tensordot(spin.virtual, part.reshape(len(vectors), *spin.gaps.shape), axes=(1, 1))
        for spin, part in zip(spins, parts, strict=True)
    ]


class OrbitalHessian:
    """Multiplies vectors by A + B and by A − B. A vector holds u_ai of one spin after the other."""

    def __init__(self, method: KohnSham, spins: Sequence[Spin]) -> None:
        self.method, self.spins = method, spins
        self.gaps = np.concatenate([spin.gaps.ravel() for spin in spins])
        self.exact_exchange = float(dft.libxc.hybrid_coeff(FUNCTIONAL))
        self.grid = method.grid(KERNEL_GRID_LEVEL)
        self.kernel = self._weighted_kernel()
        # The fitted integrals (P|μi) with one occupied orbital, as [P, i, μ]
        self.half_transformed = [
            np.concatenate([spin.occupied.T @ integrals for _, integrals in self._fitted_integrals(0)])
            for spin in spins
        ]

    def __call__(self, vectors: Array) -> tuple[Array, Array]:
        """Return (A + B) and (A − B) times each row of `vectors`."""
        changes = first_order_orbitals(self.spins, vectors)
        coulomb, semilocal = self._coulomb(changes), self._exchange_correlation(changes)
        direct, crossed = (self.as_vectors(term) for term in zip(*self._exchange(changes), strict=True))
        common = self.gaps * vectors - self.exact_exchange * direct
        potential = self.as_vectors(coulomb) + self.as_vectors(semilocal)
        return common + 2 * potential - self.exact_exchange * crossed, common + self.exact_exchange * crossed

    def as_vectors(self, columns: Sequence[Array]) -> Array:
        """Project each spin's [basis function, vector, occupied orbital] on the virtual orbitals."""
        parts = (
            spin.virtual.T @ one.transpose(1, 0, 2) for spin, one in zip(self.spins, columns, strict=True)
        )
        return np.hstack([part.reshape(len(part), -1) for part in parts])

    def _fitted_integrals(self, width: int) -> Iterator[tuple[slice, Array]]:
        """Yield blocks of the integrals (P|μν), such that (μν|κλ) = Σ_P (P|μν)(P|κλ)."""
        size, start = self.method.mole.nao, 0
        for packed in self.method.density_fitting.loop(max(BLOCK_BYTES // (8 * size * max(size, width)), 1)):
            yield slice(start, start := start + len(packed)), lib.unpack_tril(packed)

    def _coulomb(self, changes: list[Array]) -> list[Array]:
        fitted_density = sum(
            spin.occupation * np.tensordot(half, change, axes=([1, 2], [2, 0]))
            for spin, half, change in zip(self.spins, self.half_transformed, changes, strict=True)
        )
        return [
            np.tensordot(fitted_density, half, (0, 0)).transpose(2, 0, 1) for half in self.half_transformed
        ]

    def _exchange(self, changes: list[Array]) -> Iterator[tuple[Array, Array]]:
        """Yield Σ (ij|μb) u_bj and Σ (ib|jμ) u_bj for each spin."""
        for spin, half, change in zip(self.spins, self.half_transformed, changes, strict=True):
            direct, crossed = np.zeros_like(change), np.zeros_like(change)
            for block, integrals in self._fitted_integrals(change[0].size):
                changed = np.tensordot(integrals, change, axes=1)  # [P, μ, vector, j]
                direct += np.tensordot(changed, half[block] @ spin.occupied, axes=([0, 3], [0, 1]))
                overlaps = np.tensordot(half[block], change, axes=1)  # [P, i, vector, j]
                crossed += np.tensordot(half[block], overlaps, axes=([0, 1], [0, 3])).transpose(0, 2, 1)
            yield direct, crossed

    def _weighted_kernel(self) -> Array:
        """Return the weights times f_xc, as [spin, component, spin, component, point].

        The four components are the density and its gradient.
        """
        count = len(self.spins)
        density = np.empty((count, 4, self.grid.weights.size))
        for points, basis in basis_on_grid(self.method, self.grid, 0, gradients=True):
            for index, spin in enumerate(self.spins):
                orbitals = basis @ spin.occupied
                density[index, :, points] = spin.occupation * np.einsum("cgi,gi->cg", orbitals, orbitals[0])
        density[:, 1:] *= 2
        derivatives = dft.numint.NumInt().eval_xc_eff(
            FUNCTIONAL, density if count == 2 else density[0], deriv=2, xctype="GGA"
        )
        return np.asarray(derivatives[2].reshape(count, 4, count, 4, -1) * self.grid.weights)

    def _exchange_correlation(self, changes: list[Array]) -> list[Array]:
        results = [np.zeros_like(change) for change in changes]
        for points, basis in basis_on_grid(self.method, self.grid, changes[0][0].size, gradients=True):
            occupied = [basis @ spin.occupied for spin in self.spins]  # [component, point, i]
            densities = []  # their changes, as [component, point, vector]
            for spin, orbitals, change in zip(self.spins, occupied, changes, strict=True):
                changed = np.tensordot(basis, change, axes=1)  # [component, point, vector, i]
                density = np.einsum("cgki,gi->cgk", changed, orbitals[0])
                density[1:] += np.einsum("gki,cgi->cgk", changed[0], orbitals[1:])
                densities.append(spin.occupation * density)
            potentials = np.einsum("sctdg,tdgk->scgk", self.kernel[..., points], np.array(densities))
            for result, orbitals, potential in zip(results, occupied, potentials, strict=True):
                # The potential acts on φ_i χ_μ and on its gradient, ∇φ_i χ_μ + φ_i ∇χ_μ.
                factors = np.einsum("cgk,gi->cgki", potential, orbitals[0])
                factors[0] = potential.transpose(1, 2, 0) @ orbitals.transpose(1, 0, 2)
                result += np.tensordot(basis, factors, axes=([0, 1], [0, 1]))
        return results


def solve(method: KohnSham, spins: Sequence[Spin], squared_frequencies: Sequence[float]) -> Arrays:
    """Return u as [frequency, field, ai], and the polarizabilities as [frequency, 3, 3], in atomic units.

    A negative ω² gives the response at an imaginary frequency.
    """
    hessian = OrbitalHessian(method, spins)
    position = method.mole.intor("int1e_r")
    dipoles = hessian.as_vectors([(position @ spin.occupied).transpose(1, 0, 2) for spin in spins])
    squares = np.reshape(squared_frequencies, (-1, 1, 1))
    frequencies, gaps, size = (
        np.sqrt(np.abs(squares)),
        hessian.gaps,
        2 * np.linalg.norm(dipoles, axis=1).max(),
    )
    determinant = np.maximum(gaps**2 - squares, SMALLEST_DENOMINATOR**2)

    trials = sums = differences = np.empty((0, gaps.size))  # the last two are (A ± B) times the first
    u = w = np.zeros((len(squares), *dipoles.shape))
    residual_u, residual_w = u + 2 * dipoles, w
    for _ in track(range(MOST_ITERATIONS), "response"):
        errors = np.linalg.norm(np.concatenate([residual_u, frequencies * residual_w], axis=-1), axis=-1)
        if not (unconverged := errors > TOLERANCE * size).any():
            return {"amplitudes": u, "polarizabilities": -spins[0].occupation * u @ dipoles.T}
        # The steps that would solve the equations if A ± B were just the orbital energy gaps
        step_u = (gaps * residual_u + squares * residual_w) / determinant
        step_w = (gaps * residual_w + residual_u) / determinant * frequencies
        new = _new_directions(np.vstack([step_u[unconverged], step_w[unconverged]]), trials)
        new_sums, new_differences = hessian(new)
        trials, sums = np.vstack([trials, new]), np.vstack([sums, new_sums])
        differences = np.vstack([differences, new_differences])

        inverse = np.linalg.inv(trials @ differences.T)
        in_u = np.linalg.solve(trials @ sums.T - squares * inverse, -2 * (trials @ dipoles.T)[None])
        in_u, in_w = in_u.transpose(0, 2, 1), (inverse @ in_u).transpose(0, 2, 1)
        u, w = in_u @ trials, in_w @ trials
        residual_u, residual_w = in_u @ sums - squares * w + 2 * dipoles, in_w @ differences - u
    raise InputError(
        f"the response to a field did not converge in {MOST_ITERATIONS} iterations; "
        "the molecule may absorb at the wavelength, or have another number of unpaired electrons"
    )


def _new_directions(steps: Array, trials: Array) -> Array:
    """Return orthonormal rows that span the main part of what `steps` add to the subspace.

    The steps of nearby frequencies are nearly parallel, so their small differences wait for a later turn.
    """
    steps = steps - steps @ trials.T @ trials
    _, sizes, directions = np.linalg.svd(steps, full_matrices=False)
    directions = directions[sizes > 0.05 * sizes[0]]
    return np.asarray(np.linalg.qr((directions - directions @ trials.T @ trials).T)[0].T)
