"""FORWARD"""

from virialflow.files.text import is_empty as is_empty
from virialflow.files.text import is_number as is_number
from virialflow.files.text import parse_measured as parse_measured
from virialflow.files.text import parse_number as parse_number
