"""FORWARD"""

from virialflow.files.folders import bundled as bundled
