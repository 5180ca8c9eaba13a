# Written by `python -m recipes.accuracy`. accuracy.py says what each figure is.
dipole: 0.053
quadrupole: 0.081
polarizability: 0.032
anisotropy: 0.026
tabulated_polarizability: 0.03
dispersion: 0.27
vibration_share: 0.026
vibration_per_fluorine_au: 1.9
vibration_share_error: 0.04
vibration_per_fluorine_error: 0.16
equation_of_state: {warm: 0.02, cold: 0.055}
corresponding_states: {warm: 0.043, cold: 0.11}
hydrogen_bonded: {warm: 0.2, cold: 0.32}
