"""FORWARD"""

from virialflow.api.functions import compute as compute
