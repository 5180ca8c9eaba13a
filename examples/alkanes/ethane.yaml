source: starting values from TraPPE-UA (Martin and Siepmann 1998)
length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: CH3, position: [0, 0, -0.77], sigma: 3.75, epsilon_K: 98}
    - {type: CH3, position: [0, 0, 0.77], sigma: 3.75, epsilon_K: 98}
