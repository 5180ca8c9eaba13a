"""FORWARD"""

from virialflow.fitting.stages import predict as predict
