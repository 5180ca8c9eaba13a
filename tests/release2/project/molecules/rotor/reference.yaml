# The set `reference`. The constants are model-transcribed, at second hand; see docs/reference.md.
source: Patkowski et al. 2008
note: The isotropic part alone. The branch inside R_short is that of the program KineticGas.
length_unit: angstrom
quantum: true
potential:
  form: patkowski
  polynomial: [-0.27517157146222365, 0.6868560829347136, -0.19398157814701056, 0.014014872862309222]
  exponent: [15.8362221077622, -3.277863589578727]
  b: 3.277863589578727
  C6: 83611.45487725046
  C8: 414751.48191027937
  C10: 2555564.249525306
  A_short: 13163.006387928035
  a_short: 2.9743503851130892
  R_short: 1.5875316
polarizability:
  c6_au: 12.06  # of the potential
  overlap: -0.324  # from B_R at 323 K of Achtermann et al. 1991
calibrated_on: [refractivity]
allowances:
  pressure: {relative: 0.01, absolute: 0.05}
  dielectric: {absolute: 0.15}
  refractivity: {absolute: 0.08}
  kerr: {relative: 0.5}
  scattering: {relative: 0.3}
