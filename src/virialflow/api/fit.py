"""FORWARD"""

from virialflow.api.functions import fit as fit
