"""FORWARD"""

from virialflow.thesis.calculation import compute_values as compute_values
