"""FORWARD"""

from virialflow.files.saved import KINDS as KINDS
from virialflow.files.saved import kind_of as kind_of
from virialflow.files.saved import read_summary as read_summary
from virialflow.files.saved import write_summary as write_summary
from virialflow.files.saved import write_summary_table as write_summary_table
