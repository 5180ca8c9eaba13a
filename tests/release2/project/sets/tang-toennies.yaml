potential: {form: tang-toennies, A: 7.5e7, a1: -31, b: 31, C6: 0.9, C8: 0.08, C10: 0.009}
fit: [A, C6]
