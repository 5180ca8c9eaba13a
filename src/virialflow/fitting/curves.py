"""FORWARD"""

from virialflow.fitting.results import MOST_WAVELENGTHS as MOST_WAVELENGTHS
from virialflow.fitting.results import FittedCurve as FittedCurve
from virialflow.fitting.results import draw_curves as draw_curves
