source: invented
note: Every key of a set.
length_unit: angstrom
quantum: false
potential: {form: lennard-jones, sigma: 3.65, epsilon_K: 168}
polarizability: {c6_au: 130, overlap: -0.2, overlap_anisotropy: -0.5, decay: power}
c9_K_nm9: 1.6e-3
calibrated_on: [pressure]
allowances:
  pressure: {relative: 0.01, absolute: 0.1}
  dielectric: {relative: 0.05}
  third_pressure: {relative: 0.1, absolute: 20}
fit: [epsilon_K, overlap, overlap_anisotropy]
