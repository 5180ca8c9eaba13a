source: Potoff & Siepmann 2001
length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: N, position: [0, 0, -0.55], sigma: 3.31, epsilon_K: 36, charge: -0.482}
    - {type: M, position: [0, 0, 0], charge: 0.964}
    - {type: N, position: [0, 0, 0.55], sigma: 3.31, epsilon_K: 36, charge: -0.482}
fit: [N.sigma, N.epsilon_K]
