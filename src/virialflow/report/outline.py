"""FORWARD"""

from virialflow.report.document import outlined as outlined
