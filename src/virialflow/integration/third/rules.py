"""FORWARD"""

from virialflow.integration.third.triangles import LENGTH as LENGTH
from virialflow.integration.third.triangles import MEDIAN_SIZE as MEDIAN_SIZE
from virialflow.integration.third.triangles import ORIENTATIONS as ORIENTATIONS
from virialflow.integration.third.triangles import SHAPES as SHAPES
from virialflow.integration.third.triangles import SIDES as SIDES
from virialflow.integration.third.triangles import SIZE_EXPONENT as SIZE_EXPONENT
from virialflow.integration.third.triangles import SIZES as SIZES
from virialflow.integration.third.triangles import Triangles as Triangles
from virialflow.integration.third.triangles import product_rule as product_rule
from virialflow.integration.third.triangles import sampled_rule as sampled_rule
from virialflow.integration.third.triangles import sobol_points as sobol_points
