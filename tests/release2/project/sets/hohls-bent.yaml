r0_nm: 0.388
epsilon_K: 210
shape: [0.1, 0.05]
fit: [epsilon_K]
