"""FORWARD"""

from virialflow.fitting.pruning import LONGEST_SIDE_STEP as LONGEST_SIDE_STEP
from virialflow.fitting.pruning import NODES as NODES
from virialflow.fitting.pruning import SIDE_STEPS as SIDE_STEPS
from virialflow.fitting.pruning import along_valley as along_valley
from virialflow.fitting.pruning import on_grid as on_grid
from virialflow.fitting.pruning import valley_floor as valley_floor
