"""FORWARD"""

from virialflow.integration.third.triangles import KNOTS as KNOTS
from virialflow.integration.third.triangles import ROUNDED_KNOTS as ROUNDED_KNOTS
from virialflow.integration.third.triangles import ROUNDED_ORIENTATIONS as ROUNDED_ORIENTATIONS
from virialflow.integration.third.triangles import WALL_IN_KT as WALL_IN_KT
from virialflow.integration.third.triangles import Side as Side
