"""FORWARD"""

from virialflow.potentials.analytic import WELL_DEPTH as WELL_DEPTH
from virialflow.potentials.analytic import WELL_POSITION as WELL_POSITION
from virialflow.potentials.analytic import LennardJones as LennardJones
from virialflow.potentials.analytic import Mie as Mie
