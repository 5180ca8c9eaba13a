"""FORWARD"""

from virialflow.potentials.ab_initio import Patkowski as Patkowski
