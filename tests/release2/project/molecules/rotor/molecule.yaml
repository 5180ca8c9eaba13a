# Stored for the tests. Every property states an uncertainty, some of them invented.
format_version: 1
name: own hydrogen
formula: H2
molar_mass: 2.016
quadrupole: {value: 0.484, uncertainty: 0.002, unit: au}
static_polarizability: {value: [4.7533, 4.7533, 6.7905], uncertainty: [0.005, 0.005, 0.01], unit: au}
optical_polarizability:
  - {wavelength_nm: 632.8, value: [4.8385, 4.8385, 6.9399], uncertainty: [0.005, 0.005, 0.01], unit: au}
second_hyperpolarizability: {g3333: 686, uncertainty: {g3333: 4}, unit: au}
rotational_constants: {value: 59.32, unit: cm-1}
heat_capacity: {value: 3.47, unit: R}
parameter_sets:
  published: {r0_nm: 0.296, epsilon_K: 36.7, shape: [0.1]}
