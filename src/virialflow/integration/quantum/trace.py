"""FORWARD"""

from virialflow.integration.quantum.spheres import ANGLE as ANGLE
from virialflow.integration.quantum.spheres import FADED as FADED
from virialflow.integration.quantum.spheres import WIDEST_RATIO as WIDEST_RATIO
from virialflow.integration.quantum.spheres import Box as Box
from virialflow.integration.quantum.spheres import Curve as Curve
from virialflow.integration.quantum.spheres import Well as Well
from virialflow.integration.quantum.spheres import panels as panels
