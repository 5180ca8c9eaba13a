"""The uncertainties of a molecule's properties, as molecules that are shifted by one of them."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from virialflow.arrays import Array
from virialflow.errors import InputError, located, unknown
from virialflow.files import units
from virialflow.files.molecules.axes import Axes, vector
from virialflow.files.molecules.building import HIGHER_RANKS
from virialflow.files.molecules.schema import MoleculeFile, TensorEntry
from virialflow.files.yaml_text import Place
from virialflow.gas_data import Variation
from virialflow.molecule import assumed
from virialflow.molecule.properties import Molecule, Symmetry, Tensor

Shifts = dict[str, Array]  # by the name of the component


def variations(file: MoleculeFile, place: Place, molecule: Molecule, axes: Axes) -> tuple[Variation, ...]:
    """Return one variation for each independent component that has an uncertainty."""
    shifted = []

    def vary(name: str, component: str, **changes: Any) -> None:
        varied = replace(molecule, **changes)
        if varied != molecule:
            if varied.symmetry != molecule.symmetry:
                raise InputError(
                    "would lower the molecule's symmetry; a value that is zero by symmetry has none"
                )
            shifted.append(Variation(f"{name} {component}".strip(), varied))

    for name, quantity, shifts in (
        ("dipole", units.DIPOLE, _dipole_shifts),
        ("quadrupole", units.QUADRUPOLE, _quadrupole_shifts),
        ("static_polarizability", units.POLARIZABILITY, _polarizability_shifts),
    ):
        with located(place / name / "uncertainty"):
            for component, shift in shifts(_sigma(getattr(file, name), quantity, axes), molecule).items():
                vary(name, component, **{name: _plus(getattr(molecule, name), shift)})
        entry = getattr(file, name)
        if entry and entry.anisotropy_uncertainty is not None:
            if quantity is not units.POLARIZABILITY:
                raise InputError(f"{place / name / 'anisotropy_uncertainty'}: only a polarizability has one")
            wider = assumed.raised(molecule.static_polarizability, 0, entry.anisotropy_uncertainty)
            vary(name, "anisotropy", static_polarizability=wider)
    for index, optical in enumerate(molecule.optical_polarizabilities):
        with located(place / "optical_polarizability" / index / "uncertainty"):
            sigma = _sigma(file.optical_polarizability[index], units.POLARIZABILITY, axes)
            by_component = _polarizability_shifts(sigma, molecule).items()
            tensors = {component: _plus(optical.polarizability, shift) for component, shift in by_component}
            if share := file.optical_polarizability[index].anisotropy_uncertainty:
                tensors["anisotropy"] = assumed.raised(optical.polarizability, 0, share)
            for component, varied in tensors.items():
                table = list(molecule.optical_polarizabilities)
                table[index] = replace(optical, polarizability=varied)
                label = f"{component} at {optical.wavelength_nm:g} nm"
                vary("optical_polarizability", label, optical_polarizabilities=tuple(table))
    for name in HIGHER_RANKS:
        with located(place / name / "uncertainty"):
            for component, tensor in _shifted_components(name, file, molecule):
                vary(name, component, **{name: tensor})
    return tuple(shifted)


def assumed_uncertainties(file: MoleculeFile, place: Place) -> assumed.AssumedUncertainties:
    """Return the file's `assumed_uncertainty`, or else the default, for each property that states none."""

    def of_size(entry: TensorEntry | None, default: float, at: Place) -> float:
        if entry is None:
            return 0.0
        if entry.uncertainty is None:
            return default if entry.assumed_uncertainty is None else entry.assumed_uncertainty
        if entry.assumed_uncertainty is not None:
            raise InputError(f"{at}: give uncertainty or assumed_uncertainty, not both")
        return 0.0

    def of_anisotropy(entry: TensorEntry) -> float:
        """One number is the uncertainty of the mean alone. A zero declares the whole tensor exact."""
        is_stated = isinstance(entry.uncertainty, list) or 0 in (entry.uncertainty, entry.assumed_uncertainty)
        return 0.0 if is_stated or entry.anisotropy_uncertainty is not None else assumed.ANISOTROPY

    if file.quadrupole and file.quadrupole.assumed_uncertainty is not None:
        at = place / "quadrupole" / "assumed_uncertainty"
        raise InputError(f"{at}: a quadrupole enters no first virial coefficient; give its 'uncertainty'")
    dispersion = 0.0
    if curve := file.dispersion:
        default = assumed.GIVEN_DISPERSION if curve.oscillators else assumed.FITTED_DISPERSION
        dispersion = default if curve.assumed_uncertainty is None else curve.assumed_uncertainty
    static, optical = file.static_polarizability, file.optical_polarizability
    return assumed.AssumedUncertainties(
        dipole=of_size(file.dipole, assumed.DIPOLE, place / "dipole"),
        static_mean=of_size(static, assumed.POLARIZABILITY, place / "static_polarizability"),
        static_anisotropy=of_anisotropy(static),
        optical_means=tuple(
            (
                entry.wavelength_nm,
                of_size(entry, assumed.POLARIZABILITY, place / "optical_polarizability" / i),
            )
            for i, entry in enumerate(optical)
        ),
        optical_anisotropies=tuple((entry.wavelength_nm, of_anisotropy(entry)) for entry in optical),
        dispersion=dispersion,
    )


def _plus(tensor: Tensor, shift: Array) -> Tensor:
    return vector(shift + tensor[:3]) + tensor[3:]


def _sigma(entry: TensorEntry | None, quantity: units.Quantity, axes: Axes) -> Array:
    """Return an uncertainty in SI: one number, or one for each of the molecule's axes."""
    if entry is None or entry.uncertainty is None:
        return np.array(0.0)
    sigma = np.asarray(np.asarray(entry.uncertainty) * quantity.size(entry.unit))
    if sigma.min() < 0:
        raise InputError("cannot be negative")
    if sigma.size > 3 or (sigma.ndim and axes.rotated):
        raise InputError("must be one number, or three if the tensors are given on their principal axes")
    if getattr(entry, "convention", "") == "second_moment":
        raise InputError("can be given only for a quadrupole in Buckingham's convention")
    return np.abs(axes.matrix.T) @ sigma if sigma.ndim else sigma


def _dipole_shifts(sigma: Array, molecule: Molecule) -> Shifts:
    """Return the shift of the dipole's size, or of each component of an oblique one."""
    dipole = np.array(molecule.dipole if any(molecule.dipole) else (0.0, 0.0, 1.0))
    if np.count_nonzero(dipole) == 1:
        return {"": sigma * (dipole != 0)}
    if sigma.ndim:
        return {f"{axis + 1}": shift for axis, shift in enumerate(np.diag(sigma))}
    return {"": sigma * dipole / np.linalg.norm(dipole)}


def _polarizability_shifts(sigma: Array, molecule: Molecule) -> Shifts:
    if not sigma.ndim or molecule.symmetry == Symmetry.SPHERICAL:
        return {"mean": np.full(3, sigma.mean())}
    if molecule.symmetry == Symmetry.LINEAR:
        return {"perpendicular": sigma[:2].mean() * np.array([1, 1, 0]), "parallel": sigma * [0, 0, 1]}
    return {f"{axis + 1}{axis + 1}": shift for axis, shift in enumerate(np.diag(sigma))}


def _quadrupole_shifts(sigma: Array, molecule: Molecule) -> Shifts:
    """Return independent traceless shifts, whose squares add up to each component's variance.

    Since Θ_c = −Θ_a − Θ_b, the three uncertainties fix the correlation ρ of Θ_a and Θ_b:
    σ_c² = σ_a² + σ_b² + 2ρσ_aσ_b. The shifts are the columns of that covariance's Cholesky factor.
    """
    sigma = sigma * np.ones(3)
    if molecule.symmetry != Symmetry.NONLINEAR:
        return {"33": sigma[2] * np.array([-0.5, -0.5, 1])}
    a, b, c = np.argsort(sigma, kind="stable")
    product = 2 * sigma[a] * sigma[b]
    rho = min(round((sigma[c] ** 2 - sigma[a] ** 2 - sigma[b] ** 2) / product, 12), 1) if product else 0
    if sigma[c] > 1.5 * (sigma[a] + sigma[b]):
        raise InputError("the trace is zero, so no component's uncertainty can exceed the sum of the others")
    first, second = np.eye(3)[[a, b]] - np.eye(3)[c]
    return {
        f"{a + 1}{a + 1}": sigma[a] * first + rho * sigma[b] * second,
        f"{b + 1}{b + 1}": np.sqrt(1 - rho**2) * sigma[b] * second,
    }


def _shifted_components(name: str, file: MoleculeFile, molecule: Molecule) -> Iterator[tuple[str, object]]:
    """Yield a tensor of higher rank with each uncertain component raised; an atom's stays isotropic."""
    entry, tensor = getattr(file, name), getattr(molecule, name)
    if tensor is None:
        return
    _, quantity, isotropic = HIGHER_RANKS[name]
    values = asdict(tensor)
    as_one = molecule.symmetry == Symmetry.SPHERICAL or len(entry.given) == 1
    independent = list(isotropic)[:1] if as_one else list(values)
    for component, sigma in entry.uncertainty.items():
        if component not in independent:
            raise InputError(unknown("independent component", component, independent))
        if sigma < 0:
            raise InputError("cannot be negative")
        shift = sigma * quantity.size(entry.unit)
        ratios = isotropic if as_one else {component: 1}
        yield (
            component,
            replace(tensor, **{key: values[key] + ratio * shift for key, ratio in ratios.items()}),
        )
