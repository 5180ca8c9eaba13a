# A molecule without an optical polarizability.
name: water
formula: H2O
molar_mass: 18.015
dipole: 1.85 debye
quadrupole: {value: [2.63, -2.5, -0.13], unit: buckingham}
static_polarizability: {value: [9.85257, 9.19123, 9.48816], unit: au}
rotational_constants: {value: [27.877, 9.285, 14.512], unit: cm-1}
heat_capacity: {value: 4.2, unit: R}
