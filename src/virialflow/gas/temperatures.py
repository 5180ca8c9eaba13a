"""FORWARD"""

from virialflow.gas.coefficients import VANISHING as VANISHING
from virialflow.gas.coefficients import characteristic_temperatures as characteristic_temperatures
