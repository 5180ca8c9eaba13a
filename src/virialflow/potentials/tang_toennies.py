"""FORWARD"""

from virialflow.potentials.ab_initio import DECAY as DECAY
from virialflow.potentials.ab_initio import TangToennies as TangToennies
from virialflow.potentials.ab_initio import damped_dispersion as damped_dispersion
