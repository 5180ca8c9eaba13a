"""FORWARD"""

from virialflow.fitting.objective import SIGNIFICANCE as SIGNIFICANCE
from virialflow.fitting.objective import Linearised as Linearised
from virialflow.fitting.objective import relative_errors as relative_errors
from virialflow.fitting.objective import trusted_effects as trusted_effects
from virialflow.fitting.objective import undetermined_error as undetermined_error
from virialflow.fitting.objective import variance_factor as variance_factor
