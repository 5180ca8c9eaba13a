"""FORWARD"""

from virialflow.potentials.hohls import ADJUSTABLE as ADJUSTABLE
from virialflow.potentials.hohls import ELECTROSTATIC_POWERS as ELECTROSTATIC_POWERS
from virialflow.potentials.hohls import Frames as Frames
from virialflow.potentials.hohls import PowerLaws as PowerLaws
from virialflow.potentials.hohls import Shape as Shape
from virialflow.potentials.hohls import ShapeFrame as ShapeFrame
from virialflow.potentials.hohls import powers as powers
