# Bonds of 1.54 Å at 114°.
source: starting values from TraPPE-UA (Martin and Siepmann 1998)
length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: CH3, position: [-1.2916, 0, -0.2668], sigma: 3.75, epsilon_K: 98}
    - {type: CH2, position: [0, 0, 0.5719], sigma: 3.95, epsilon_K: 46}
    - {type: CH3, position: [1.2916, 0, -0.2668], sigma: 3.75, epsilon_K: 98}
