length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: S, position: [0, 0, 0.36], sigma: 3.39, epsilon_K: 74}
    - {type: O, position: [-1.23, 0, -0.36], sigma: 3.05, epsilon_K: 79}
    - {type: O, position: [1.23, 0, -0.36], sigma: 3.05, epsilon_K: 79}
    - {type: D, position: [0, 0, 0], dipole_D: -1.63}
    - {type: Q, position: [0, 0, 0], quadrupole_D_angstrom: -4.4, axis: [1, 0, 0]}
