# Stored for the tests. Every property states an uncertainty, some of them invented.
format_version: 1
name: own helium-4
molar_mass: 4.002602
nuclear_spin: 0
static_polarizability: {value: 0.5172544, uncertainty: 0.00005, unit: cm3/mol}
optical_polarizability:
  - {wavelength_nm: 632.8, value: 1.39181197, uncertainty: 0.0001, unit: au}
second_hyperpolarizability: {g3333: 43.104, uncertainty: {g3333: 0.01}, unit: au}
heat_capacity: {value: 2.5, unit: R}
