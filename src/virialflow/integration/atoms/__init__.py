"""The engine of the set `atoms`, which keeps the parts of the energy for a whole fit."""
