"""FORWARD"""

from virialflow.polarizability.base import PointSeries as PointSeries
from virialflow.polarizability.base import without_linear_induction as without_linear_induction
