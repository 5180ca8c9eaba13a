"""FORWARD"""

from virialflow.gas.results import Property as Property
from virialflow.gas.results import State as State
