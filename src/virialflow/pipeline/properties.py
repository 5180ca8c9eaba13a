"""FORWARD"""

from virialflow.pipeline.gas_report import properties_section as properties_section
