potential: {form: gay_berne, sigma_nm: 0.34, epsilon_K: 110, elongation: 1.25, well_ratio: 1.5}
polarizability: {model: scaled_dipoles, strength: 0.5}
fit: [sigma_nm, epsilon_K]
