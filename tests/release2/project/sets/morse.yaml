potential: {form: morse, r_min: 0.404, epsilon_K: 200, a: 15}
fit: [r_min, epsilon_K, a]
