potential: {form: hohls, r0_nm: 0.37, epsilon_K: 90, d1: 0.2, shape_frame: molecule, repulsion_exponent: 14}
fit: [r0_nm, epsilon_K]
