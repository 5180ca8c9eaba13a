# Stored for the tests. Every property states an uncertainty, some of them invented.
format_version: 1
name: own argon
formula: Ar
molar_mass: 39.948
static_polarizability: {value: 4.140686, uncertainty: 0.00001, unit: cm3/mol}
optical_polarizability:
  - {wavelength_nm: 632.8, value: 4.195685, uncertainty: 0.0001, unit: cm3/mol}
second_hyperpolarizability: {g3333: 1167, uncertainty: {g3333: 6}, unit: au}
heat_capacity: {value: 2.5, unit: R}
