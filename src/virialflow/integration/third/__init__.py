"""The third virial coefficient C(T) of any three molecules."""
