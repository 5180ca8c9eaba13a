"""A gas from a force field alone. It has B(T) and C(T), but no electromagnetic coefficient."""

from pathlib import Path

import numpy as np
from scipy import constants

from virialflow.errors import InputError
from virialflow.files.molecules.axes import ROUNDING, find_axes
from virialflow.files.potential_files import FileOptions, read_potential
from virialflow.gas_data import Gas
from virialflow.molecule import units
from virialflow.molecule.properties import Molecule
from virialflow.potentials.frames import Marks, turned
from virialflow.potentials.plausibility import warn_if_implausible
from virialflow.potentials.sites import Sites
from virialflow.sets import ParameterSet

SET_NAME = "force-field"


def force_field_gas(path: Path) -> Gas:
    """Return the gas whose one set is a force field, and whose molecule has that model's mass and moments.

    The set has no three-body energy, so that C(T) is the model's own, as a simulation would find it.
    """
    sites = read_potential(path, FileOptions())
    if not isinstance(sites, Sites):
        raise InputError(
            f"{path}: has no sites, so it is no gas by itself; name a gas, and give this by --set"
        )
    masses = np.array([site.mass for site in sites.sites])
    if not masses.any():
        raise InputError(
            f"{path}: has no masses, so it is no gas by itself; name a gas, and give this by --set"
        )
    second = sites.positions_nm.T @ (masses[:, None] * sites.positions_nm)
    inertia = (np.trace(second) * np.eye(3) - second).round(9) * constants.atomic_mass * units.LENGTH**2
    marks, debye = Marks.of_model(sites), units.DEBYE * units.DIPOLE
    # Rounded coordinates leave a symmetric molecule with traces of moments, which would hide its symmetry.
    dipole = marks.dipole * (marks.dipole_D > 5 * ROUNDING) * debye
    quadrupole = marks.quadrupole * (marks.quadrupole_D_angstrom > 5 * ROUNDING) * debye * units.LENGTH / 10
    axes = find_axes([np.eye(3), inertia, quadrupole], dipole)
    alpha = _rough_polarizability_nm3(sites) * units.POLARIZABILITY
    molecule = Molecule(
        name=path.stem,
        formula=path.stem,
        molar_mass_g_mol=float(masses.sum()),
        static_polarizability=(alpha, alpha, alpha),
        dipole=axes.components(dipole),
        quadrupole=axes.tensor(quadrupole),
        moments_of_inertia=(
            tuple(x if abs(x) > ROUNDING * inertia.max() else 0.0 for x in axes.tensor(inertia))
            if inertia.any()
            else None
        ),
        polarizability_is_known=False,
    )
    whole = ParameterSet(turned(sites, axes.matrix.T), c9_K_nm9=0.0, source=path.name)
    warn_if_implausible(whole.potential, molecule, str(path))
    return Gas(path.stem, molecule, parameter_sets={SET_NAME: whole})


def _rough_polarizability_nm3(sites: Sites) -> float:
    """Return the volume that gives a molecule about the sites' size, for bounds and warnings to go by.

    Small molecules have a twentieth of σ³, and a further site adds about half of its own.
    """
    volumes = [(site.sigma * sites.unit_nm) ** 3 for site in sites.sites if site.epsilon_K]
    return (max(volumes) + sum(volumes)) / 2 / 20
