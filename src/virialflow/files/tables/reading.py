"""FORWARD"""

from virialflow.files.tables.assembly import Headings as Headings
