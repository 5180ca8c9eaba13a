"""FORWARD"""

from virialflow.potentials.analytic import Morse as Morse
