# Stored for the tests. Every property states an uncertainty, some of them invented.
format_version: 1
name: own xenon
formula: Xe
molar_mass: 131.293
static_polarizability: {value: 27.16, uncertainty: 0.03, unit: au}
optical_polarizability:
  - {wavelength_nm: 632.8, value: 10.36, uncertainty: 0.01, unit: cm3/mol}
second_hyperpolarizability: {g3333: 6888, uncertainty: {g3333: 100}, unit: au}
heat_capacity: {value: 2.5, unit: R}
