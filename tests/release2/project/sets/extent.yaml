length_unit: angstrom
potential: {form: hohls, r0_nm: 0.375, epsilon_K: 86, d1: 0.263}
polarizability:
  sites: [{position: [0, 0, -0.3], share: 0.5}, {position: [0, 0, 0.3], share: 0.5}]
fit: [extent]
