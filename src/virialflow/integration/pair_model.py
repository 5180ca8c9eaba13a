"""FORWARD"""

from virialflow.pairs import resolve_pair

pair_model = resolve_pair  # TEMPORARY
