"""FORWARD"""

from virialflow.files.molecules.outputs import molecule_text as molecule_text
