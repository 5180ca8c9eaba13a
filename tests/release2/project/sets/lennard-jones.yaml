length_unit: angstrom
potential: {form: lennard-jones, sigma: 3.6, epsilon_K: 171}
fit: [sigma, epsilon_K]
