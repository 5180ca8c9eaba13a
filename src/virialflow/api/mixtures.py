"""FORWARD"""

from virialflow.api.descriptions import Mixture as Mixture
from virialflow.api.descriptions import Pair as Pair
from virialflow.api.descriptions import is_written_mixture as is_written_mixture
