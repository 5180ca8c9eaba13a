# Stored for the tests. Every property states an uncertainty, some of them invented.
format_version: 1
name: own sulphur dioxide
formula: SO2
molar_mass: 64.064
dipole: {value: -5.4262, uncertainty: 0.001, unit: 1e-30 C m}
quadrupole: {value: [-16.4, 12.9, 3.5], uncertainty: [0.3, 0.2, 0.1], unit: 1e-40 C m2}
static_polarizability: {value: [5.661, 3.205, 3.756], uncertainty: [0.06, 0.04, 0.06], unit: 1e-40 C2 m2/J}
optical_polarizability:
  - {wavelength_nm: 632.8, value: [5.8, 3.3, 3.88], uncertainty: [0.06, 0.04, 0.06], unit: 1e-40 C2 m2/J}
rotational_constants: {value: [60778.55, 8799.70, 10318.07], unit: MHz}
heat_capacity: {value: 4.8, unit: R}
parameter_sets:
  published: {r0_nm: 0.388, epsilon_K: 210, shape: [0.12, 0.1386], shape_frame: laboratory, source: Hohls 1997}
