"""FORWARD"""

from virialflow.api.descriptions import Species as Species
