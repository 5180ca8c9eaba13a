# Stored for the tests. Every property states an uncertainty, some of them invented.
format_version: 1
name: own nitrogen
formula: N2
molar_mass: 28.014
quadrupole: {value: -4.72, uncertainty: 0.26, unit: 1e-40 C m2}
static_polarizability: {value: [1.691, 1.691, 2.425], uncertainty: [0.005, 0.005, 0.01], unit: 1e-40 C2 m2/J}
optical_polarizability:
  - {wavelength_nm: 632.8, value: [1.701, 1.701, 2.482], uncertainty: [0.005, 0.005, 0.01], unit: 1e-40 C2 m2/J}
second_hyperpolarizability: {g3333: 917, uncertainty: {g3333: 5}, unit: au}
rotational_constants: {value: 1.99, unit: cm-1}
heat_capacity: {value: 3.5, unit: R}
fit_bounds: {d1: [0, 0.45]}
parameter_sets:
  published: {r0_nm: 0.375, epsilon_K: 86, shape: [0.263], source: Hohls 1997}
