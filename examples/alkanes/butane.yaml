# Rigid, in the trans conformer, with bonds of 1.54 Å at 114°.
source: starting values from TraPPE-UA (Martin and Siepmann 1998)
length_unit: angstrom
potential:
  form: sites
  sites:
    - {type: CH3, position: [1.9822, 0, 0], sigma: 3.75, epsilon_K: 98}
    - {type: CH2, position: [0.5424, -0.5465, 0], sigma: 3.95, epsilon_K: 46}
    - {type: CH2, position: [-0.5424, 0.5465, 0], sigma: 3.95, epsilon_K: 46}
    - {type: CH3, position: [-1.9822, 0, 0], sigma: 3.75, epsilon_K: 98}
