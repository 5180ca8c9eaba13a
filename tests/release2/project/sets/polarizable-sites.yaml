length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: N, position: [0, 0, -0.52], sigma: 3.32, epsilon_K: 38, repulsion_exponent: 13, charge: -0.5}
    - {type: M, position: [0, 0, 0], charge: 1}
    - {type: N, position: [0, 0, 0.52], sigma: 3.32, epsilon_K: 38, repulsion_exponent: 13, charge: -0.5}
polarizability:
  sites: [{position: [0, 0, -0.4], share: 0.5}, {position: [0, 0, 0.4], share: 0.5}]
  field: charges
