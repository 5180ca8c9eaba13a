length_unit: pm
potential: {form: mie, sigma: 362, epsilon_K: 190, repulsion_exponent: 15, attraction_exponent: 6}
fit: [sigma, epsilon_K, repulsion_exponent]
