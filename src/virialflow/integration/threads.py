"""FORWARD"""

from virialflow.integration.chunks import in_order as in_order
from virialflow.integration.chunks import using_threads as using_threads
