length_unit: angstrom
potential: {form: exp-6, r_min: 4.03, epsilon_K: 180, alpha: 14.5}
fit: [r_min, epsilon_K, alpha]
