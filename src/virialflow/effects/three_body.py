"""FORWARD"""

from virialflow.integration.third.triangles import LONDON_ENERGY_K as LONDON_ENERGY_K
from virialflow.integration.third.triangles import estimated_c9 as estimated_c9
from virialflow.integration.third.triangles import triple_dipole as triple_dipole
