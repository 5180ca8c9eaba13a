# The set `reference`. The constants are model-transcribed, at second hand; see docs/reference.md.
source: Jäger et al. 2009
length_unit: nm
quantum: true
potential:
  form: tang-toennies
  A: 46133014.6
  a1: -29.833763
  a2: -9.71208881
  am1: 0.0275206827
  am2: -0.010148905
  b: 40.2517211
  C6: 0.442812017
  C8: 0.0326707684
  C10: 0.00245656537
  C12: 0.000188246247
  C14: 1.47012192e-05
  C16: 1.17006343e-06
  A_short: 936167.467
  a_short: 21.5969557
  R_short: 0.1504728
c9_K_nm9: 5.3256e-04  # 518.3 atomic units, from Leonard & Barker 1975
polarizability:
  c6_au: 63.86  # of the potential
  overlap: -0.275  # from B_R at 303 K of Achtermann et al. 1993
  overlap_anisotropy: -0.96  # from B_ρ of Kr and Xe at 294 K of Dunmur et al. 1983
calibrated_on: [refractivity]
allowances:
  pressure: {relative: 0.003, absolute: 0.05}
  dielectric: {relative: 0.06}
  refractivity: {relative: 0.05}
  kerr: {relative: 0.15}
  scattering: {relative: 0.15}
