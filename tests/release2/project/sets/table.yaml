potential: {form: table, file: curve.csv}
fit: [energy_scale, distance_scale]
