"""B(T) with quantum effects: the series in ħ, and the exact trace for spherical pairs."""
