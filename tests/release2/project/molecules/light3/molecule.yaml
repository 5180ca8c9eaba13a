# Stored for the tests. Every property states an uncertainty, some of them invented.
format_version: 1
name: own helium-3
molar_mass: 3.016029
nuclear_spin: 0.5
static_polarizability: {value: 0.5172544, uncertainty: 0.00005, unit: cm3/mol}
optical_polarizability:
  - {wavelength_nm: 632.8, value: 1.39181197, uncertainty: 0.0001, unit: au}
second_hyperpolarizability: {g3333: 43.104, uncertainty: {g3333: 0.01}, unit: au}
heat_capacity: {value: 2.5, unit: R}
parameter_sets:
  reference:
    file: ../light4/reference.yaml
    values: {adiabatic_scale: 1.32723}
