# CH3 and CH2 sites, fitted to the B(T) of four alkanes and to four of their B12:
#
#   virialflow fit --global alkanes.yaml --predict --output results
gases: {CH4: methane.yaml, C2H6: ethane.yaml, C3H8: propane.yaml, n-butane: butane.yaml}
pairs:
  - {gases: [CH4, C2H6], data: B12/CH4-C2H6.csv}
  - {gases: [CH4, C3H8], data: B12/CH4-C3H8.csv}
  - {gases: [C2H6, C3H8], data: B12/C2H6-C3H8.csv}
  - {gases: [C2H6, n-butane], data: B12/C2H6-n-butane.csv}
fit: [CH3.sigma, CH3.epsilon_K, CH2.sigma, CH2.epsilon_K]
options: {tolerance: 1e-3, starts: 1}
