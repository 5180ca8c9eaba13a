"""FORWARD"""

from virialflow.potentials.ab_initio import EnergyComponent as EnergyComponent
from virialflow.potentials.ab_initio import Przybytek as Przybytek
