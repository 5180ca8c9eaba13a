"""FORWARD"""

from virialflow.isotherms.reduction import reduce_mixture as reduce_mixture
