"""How the constants of the set `atoms` follow from the bundled gases, and how well they predict each one.

1. `scales.pressure_expansion`: each gas's B(T), to second order in the scales of its elements.
2. `scales.fit_scales`: one global fit of those scales, and a refit without each gas.
3. `blind.blind_values`: each gas's coefficients with the scales that were fitted without it.
4. `blind.calibrate`: a global fit of the pair polarizability's constants; then the uncertainties.

Only steps 1 and 3 integrate, and they do so for one gas at a time.
"""
