"""FORWARD"""

from virialflow.effects.integrands import FIRST_STEP as FIRST_STEP
from virialflow.effects.integrands import ROTATION as ROTATION
from virialflow.effects.integrands import SECOND_STEP as SECOND_STEP
from virialflow.effects.integrands import TRANSLATION as TRANSLATION
from virialflow.effects.integrands import principal_axes as principal_axes
from virialflow.effects.integrands import quantum_terms as quantum_terms
