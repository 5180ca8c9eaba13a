"""The uncertainties that are assumed for a molecule's properties where their source states none.

They enter the first virial coefficients, whose whole uncertainty they are, and through those the state of a
gas. They are left out of the second virial coefficients: there a fit takes back most of their effect, the
allowance for the model is far larger than the rest, and each would cost another fit and another integral.
"""

from dataclasses import dataclass, replace

import numpy as np

from virialflow.molecule.properties import Molecule, Tensor, Vector, isotropic_part

# The defaults, as relative standard uncertainties. They suit old measurements and good calculations.
DIPOLE = 0.02
POLARIZABILITY = 0.02
ANISOTROPY = 0.05
GIVEN_DISPERSION = 0.1  # of the change from the nearest tabulated wavelength
FITTED_DISPERSION = 0.3  # the same, for one oscillator that is fitted to the table
INTERNAL_HEAT_CAPACITY = 0.002  # of Cp − 5R/2, the part of rotation and vibration; an atom's Cp is exact


@dataclass(frozen=True)
class AssumedUncertainties:
    """Relative standard uncertainties. Each is zero where the property states an uncertainty of its own."""

    dipole: float = 0.0
    static_mean: float = 0.0
    static_anisotropy: float = 0.0
    optical_means: tuple[tuple[float, float], ...] = ()  # each wavelength in nm, with its share
    optical_anisotropies: tuple[tuple[float, float], ...] = ()
    dispersion: float = 0.0

    def varied(self, molecule: Molecule) -> dict[str, Molecule]:
        """Return the molecule with each property in turn raised by its uncertainty, by the property's name.

        The optical polarizabilities move together, as values from one laboratory or one method do.
        """
        x, y, z = (component * (1 + self.dipole) for component in molecule.dipole)
        varied = {
            "dipole": replace(molecule, dipole=(x, y, z)),
            "static_polarizability mean": _with_static(molecule, self.static_mean, 0),
            "static_polarizability anisotropy": _with_static(molecule, 0, self.static_anisotropy),
            "optical_polarizability mean": _with_optical(molecule, dict(self.optical_means), {}),
            "optical_polarizability anisotropy": _with_optical(molecule, {}, dict(self.optical_anisotropies)),
        }
        if molecule.dispersion:
            steeper = replace(molecule.dispersion, steeper_by=self.dispersion)
            varied["dispersion"] = replace(molecule, dispersion=steeper)
        return {name: one for name, one in varied.items() if one != molecule}


def _with_static(molecule: Molecule, of_mean: float, of_anisotropy: float) -> Molecule:
    xx, yy, zz = raised(molecule.static_polarizability, of_mean, of_anisotropy)
    principal: Vector = (xx, yy, zz)
    return replace(molecule, static_polarizability=principal)


def _with_optical(
    molecule: Molecule, means: dict[float, float], anisotropies: dict[float, float]
) -> Molecule:
    table = []
    for entry in molecule.optical_polarizabilities:
        shares = means.get(entry.wavelength_nm, 0), anisotropies.get(entry.wavelength_nm, 0)
        table.append(replace(entry, polarizability=raised(entry.polarizability, *shares)))
    return replace(molecule, optical_polarizabilities=tuple(table))


def raised(tensor: Tensor, of_mean: float, of_anisotropy: float) -> Tensor:
    """Return a tensor whose isotropic and traceless parts are each larger by a share."""
    isotropic = isotropic_part(tensor) * np.array([1, 1, 1, 0, 0, 0])[: len(tensor)]
    is_isotropic = len(tensor) == 3 and len(set(tensor)) == 1  # its traceless part would be rounding alone
    traceless = 0 if is_isotropic else tensor - isotropic
    return tuple((tensor + of_mean * isotropic + of_anisotropy * traceless).tolist())
