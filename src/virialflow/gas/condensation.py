"""FORWARD"""

from virialflow.gas.equations import Saturation as Saturation
from virialflow.gas.states import likely_saturation_Pa as likely_saturation_Pa
