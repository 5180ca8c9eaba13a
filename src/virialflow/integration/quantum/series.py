"""FORWARD"""

from virialflow.integration.quantum.spheres import STENCIL as STENCIL
from virialflow.integration.quantum.spheres import STEP as STEP
from virialflow.integration.quantum.spheres import TERMS as TERMS
from virialflow.integration.quantum.spheres import wigner_kirkwood as wigner_kirkwood
