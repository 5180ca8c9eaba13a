"""FORWARD"""

from virialflow.api.functions import state as state
