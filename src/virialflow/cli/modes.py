"""FORWARD"""

from virialflow.cli.common import FILE as FILE
from virialflow.cli.common import FOLDER as FOLDER
from virialflow.cli.common import folder_option as folder_option
from virialflow.cli.common import given_options as given_options
