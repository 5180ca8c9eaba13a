"""FORWARD"""

from virialflow.integration.quadrature import STRETCH as STRETCH
from virialflow.integration.quadrature import RadialRule as RadialRule
from virialflow.integration.quadrature import between as between
from virialflow.integration.quadrature import unit_gauss as unit_gauss
from virialflow.integration.quadrature import wall_to_infinity as wall_to_infinity
