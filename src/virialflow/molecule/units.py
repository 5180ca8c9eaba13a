"""The units in which the model works: nanometres, energy as a temperature in kelvin, and 4πε₀ = 1.

Each constant is the size of one such unit in SI.
"""

import math

from scipy import constants

LENGTH = constants.nano
ENERGY = constants.Boltzmann
DIPOLE = math.sqrt(4 * math.pi * constants.epsilon_0 * ENERGY * LENGTH**3)
FIELD = ENERGY / DIPOLE
POLARIZABILITY = DIPOLE / FIELD

MOLAR_VOLUME = constants.Avogadro * (LENGTH / constants.centi) ** 3  # cm³/mol, for 1 nm³ a molecule

# Other units, in those of the model
ELEMENTARY_CHARGE = constants.elementary_charge * LENGTH / DIPOLE
DEBYE = 1e-21 / constants.speed_of_light / DIPOLE
HARTREE = constants.physical_constants["Hartree energy"][0] / ENERGY
BOHR = constants.physical_constants["Bohr radius"][0] / LENGTH


def covolume(sigma_nm: float) -> float:
    """Return B of hard spheres of a diameter, (2π/3) N_A σ³, in cm³/mol."""
    return 2 * math.pi / 3 * MOLAR_VOLUME * sigma_nm**3
