source: starting values from TraPPE-UA (Martin and Siepmann 1998)
length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: CH4, position: [0, 0, 0], sigma: 3.73, epsilon_K: 148}
fit: [CH4.sigma, CH4.epsilon_K]  # no other gas has this site, so these are methane's own
