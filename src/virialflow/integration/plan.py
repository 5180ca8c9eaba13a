"""FORWARD"""

from virialflow.integration.power_law import Plan as Plan
from virialflow.integration.power_law import make_plan as make_plan
