"""FORWARD"""

from virialflow.integration.quantum.all_orders import IsotropicPart as IsotropicPart
