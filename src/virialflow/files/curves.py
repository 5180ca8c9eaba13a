"""FORWARD"""

from virialflow.files.saved import Breakdown as Breakdown
from virialflow.files.saved import CurvePlace as CurvePlace
from virialflow.files.saved import CurvePoint as CurvePoint
from virialflow.files.saved import EffectCurves as EffectCurves
from virialflow.files.saved import SetCurve as SetCurve
from virialflow.files.saved import place_of as place_of
from virialflow.files.saved import read_curves as read_curves
from virialflow.files.saved import write_curves as write_curves
