"""FORWARD"""

from virialflow.wording import counted as counted
from virialflow.wording import formula_text as formula_text
from virialflow.wording import math_symbol as math_symbol
from virialflow.wording import number as number
from virialflow.wording import per_unit as per_unit
from virialflow.wording import plus_minus as plus_minus
from virialflow.wording import to_error as to_error
from virialflow.wording import unit_text as unit_text
from virialflow.wording import with_unit as with_unit
