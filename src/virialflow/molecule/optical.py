"""FORWARD"""

from virialflow.molecule.properties import CLEARANCE as CLEARANCE
from virialflow.molecule.properties import SAME_WAVELENGTH_NM as SAME_WAVELENGTH_NM
from virialflow.molecule.properties import TRANSPARENT_NM as TRANSPARENT_NM
from virialflow.molecule.properties import Dispersion as Dispersion
from virialflow.molecule.properties import Optical as Optical
from virialflow.molecule.properties import Oscillator as Oscillator
from virialflow.molecule.properties import Tensor as Tensor
from virialflow.molecule.properties import Vector as Vector
from virialflow.molecule.properties import isotropic_part as isotropic_part
from virialflow.molecule.properties import optical_at as optical_at
