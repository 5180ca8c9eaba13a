"""FORWARD"""

from virialflow.potentials.analytic import Exp6 as Exp6
