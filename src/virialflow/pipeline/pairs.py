"""FORWARD"""

from virialflow.pipeline.config import PairOptions as PairOptions
from virialflow.pipeline.mixtures import run_pair as run_pair
