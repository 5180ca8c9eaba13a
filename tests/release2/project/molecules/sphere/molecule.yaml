# Stored for the tests. Every property states an uncertainty, some of them invented.
format_version: 1
name: own krypton
formula: Kr
molar_mass: 83.798
static_polarizability: {value: 16.782, uncertainty: 0.02, unit: au}
optical_polarizability:
  - {wavelength_nm: 632.8, value: 6.414, uncertainty: 0.006, unit: cm3/mol}
second_hyperpolarizability: {g3333: 2600, uncertainty: {g3333: 50}, unit: au}
heat_capacity: {value: 2.5, unit: R}
parameter_sets:
  published: {r0_nm: 0.36, epsilon_K: 171}
