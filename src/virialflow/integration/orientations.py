"""FORWARD"""

from virialflow.integration.quadrature import Orientations as Orientations
from virialflow.integration.quadrature import Rule as Rule
from virialflow.integration.quadrature import midpoints as midpoints
from virialflow.integration.quadrature import reduced_orientations as reduced_orientations
