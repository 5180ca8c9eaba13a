# Command lines with the columns, rows and files that they give.
# Recorded from the second release (3a26add). Do not regenerate it.
check: {command: check --configfile config/every-key.yaml}
check-gas: {command: check molecules/sphere --data data/headings.csv --column 'temp=T (K)' 'Bvir=B (L/mol)' 'spread=u(B)'}
init:
  command: init new
  files:
    new/config/config.yaml: []
    new/profiles/slurm/config.yaml: []
gases:
  command: gases
  columns: [gas, name, best, sets, pressure, dielectric, refractivity, kerr, scattering]
compute-file:
  command: compute molecules/sphere --set sets/short-range.yaml -T 300 --effect B B_eps C
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: short-range, effect: pressure, term: total, unit: cm3/mol, value: -50.726167, uncertainty: 0.60726167}
  - {set: short-range, effect: dielectric, term: total, unit: cm6/mol2, value: 6.3903077, uncertainty: 0.32707361}
  - {set: short-range, effect: third_pressure, term: total, unit: cm6/mol2, value: 2280.4236, uncertainty: 248.04236}
compute-units:
  command: --verbose compute molecules/sphere --sigma 3.6Å --epsilon 1.4kJ/mol -T 25C --effect B --classical --plot B.png
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: given, effect: pressure, term: total, unit: cm3/mol, value: -49.619339}
  files:
    B.png: []
compute-table: {command: 'compute molecules/sphere --set extended -T 200:400:100'}
compute-pair:
  command: compute molecules/sphere --set sets/mie.yaml --with molecules/atom --with-set sets/lennard-jones.yaml --k12 0.03+-0.01 -T
    300 --effect B
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: mie/lennard-jones, effect: pressure, term: total, unit: cm3/mol, value: -44.970804, uncertainty: 1.1318639}
compute-mixture:
  command: compute molecules/sphere=0.5,molecules/linear=0.3,molecules/rotor=0.2 --set published --k12 sphere-linear=0.02+-0.01 sphere-rotor=0
    linear-rotor=0.05 -T 300 --effect B
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: published, effect: pressure, term: total, unit: cm3/mol, value: -16.400092, uncertainty: 0.24052094}
compute-air:
  command: compute air -T 300 --effect A_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
state:
  command: state molecules/atom --set reference -T 20C -p 5MPa --third
  columns: [gas, set, temperature_K, pressure_Pa, quantity, wavelength_nm, value, unit, uncertainty, truncation, integration_error]
  rows:
  - {quantity: pressure, unit: Pa, value: 5000000.0}
  - {quantity: molar_density, unit: mol/m3, value: 2115.5263}
  - {quantity: density, unit: kg/m3, value: 84.511044}
  - {quantity: compressibility_factor, unit: '1', value: 0.96967789}
  - {quantity: speed_of_sound, unit: m/s, value: 324.23921}
  - {quantity: permittivity, unit: '1', value: 1.026535}
  - {quantity: refractive_index, unit: '1', value: 1.0133562}
  - {quantity: refractivity, unit: '1', value: 0.013356217}
  - {quantity: molar_kerr_constant, unit: m5/(V2 mol), value: 7.4852159e-29}
  - {quantity: kerr_constant, unit: m/V2, value: 3.4540436e-18}
  - {quantity: depolarization_ratio, unit: '1', value: 0.00063595478}
  - {quantity: residual_enthalpy, unit: J/mol, value: -389.14049}
  - {quantity: residual_entropy, unit: J/(mol K), value: -1.0593875}
  - {quantity: fugacity_coefficient, unit: '1', value: 0.96827426}
state-no-third:
  command: state molecules/atom --set reference -T 20C -p 5MPa --no-third
  columns: [gas, set, temperature_K, pressure_Pa, quantity, wavelength_nm, value, unit, uncertainty, truncation, integration_error]
  rows:
  - {quantity: pressure, unit: Pa, value: 5000000.0}
  - {quantity: molar_density, unit: mol/m3, value: 2126.3904}
  - {quantity: density, unit: kg/m3, value: 84.945045}
  - {quantity: compressibility_factor, unit: '1', value: 0.96472362}
  - {quantity: speed_of_sound, unit: m/s, value: 322.40439}
  - {quantity: permittivity, unit: '1', value: 1.0266726}
  - {quantity: refractive_index, unit: '1', value: 1.013425}
  - {quantity: refractivity, unit: '1', value: 0.013425028}
  - {quantity: molar_kerr_constant, unit: m5/(V2 mol), value: 7.4922775e-29}
  - {quantity: kerr_constant, unit: m/V2, value: 3.4754572e-18}
  - {quantity: depolarization_ratio, unit: '1', value: 0.00063922068}
  - {quantity: residual_enthalpy, unit: J/mol, value: -407.49389}
  - {quantity: residual_entropy, unit: J/(mol K), value: -1.1020467}
  - {quantity: fugacity_coefficient, unit: '1', value: 0.96595393}
stored-pressure:
  command: compute molecules/sphere --set pressure --fit fits/sphere.json -T 300 --effect B B_eps C
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: pressure, effect: pressure, term: total, unit: cm3/mol, value: -52.728862, uncertainty: 0.59398183}
  - {set: pressure, effect: dielectric, term: total, unit: cm6/mol2, value: 6.1056509, uncertainty: 0.16309792}
  - {set: pressure, effect: third_pressure, term: total, unit: cm6/mol2, value: 2513.5094, uncertainty: 719.81086}
stored-joint:
  command: compute molecules/sphere --set joint --fit fits/sphere.json -T 300 --effect B B_eps C
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: joint, effect: pressure, term: total, unit: cm3/mol, value: -52.597514, uncertainty: 0.998735}
  - {set: joint, effect: dielectric, term: total, unit: cm6/mol2, value: 5.6056438, uncertainty: 0.062733427}
  - {set: joint, effect: third_pressure, term: total, unit: cm6/mol2, value: 2708.521, uncertainty: 757.63604}
stored-extended:
  command: compute molecules/sphere --set extended --fit fits/sphere.json -T 300 --effect B B_eps C
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: extended, effect: pressure, term: total, unit: cm3/mol, value: -50.954828, uncertainty: 0.42135797}
  - {set: extended, effect: dielectric, term: total, unit: cm6/mol2, value: 5.567506, uncertainty: 0.3692545}
  - {set: extended, effect: third_pressure, term: total, unit: cm6/mol2, value: 2179.1452, uncertainty: 656.4107}
stored-lennard-jones:
  command: compute molecules/sphere --set sets/lennard-jones.yaml --fit fits/spherical-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: lennard-jones, effect: pressure, term: total, unit: cm3/mol, value: -52.728848, uncertainty: 0.59399164}
  - {set: lennard-jones, effect: dielectric, term: total, unit: cm6/mol2, value: 6.1056532, uncertainty: 0.16309975}
stored-mie:
  command: compute molecules/sphere --set sets/mie.yaml --fit fits/spherical-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: mie, effect: pressure, term: total, unit: cm3/mol, value: -50.811426, uncertainty: 0.41137856}
  - {set: mie, effect: dielectric, term: total, unit: cm6/mol2, value: 7.7653582, uncertainty: 0.29208806}
stored-exp-6:
  command: compute molecules/sphere --set sets/exp-6.yaml --fit fits/spherical-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: exp-6, effect: pressure, term: total, unit: cm3/mol, value: -50.785475, uncertainty: 0.40846412}
  - {set: exp-6, effect: dielectric, term: total, unit: cm6/mol2, value: 7.6438725, uncertainty: 0.30300917}
stored-morse:
  command: compute molecules/sphere --set sets/morse.yaml --fit fits/spherical-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: morse, effect: pressure, term: total, unit: cm3/mol, value: -50.498796, uncertainty: 0.41779307}
  - {set: morse, effect: dielectric, term: total, unit: cm6/mol2, value: 6.7805991, uncertainty: 0.27553748}
stored-tang-toennies:
  command: compute molecules/sphere --set sets/tang-toennies.yaml --fit fits/spherical-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: tang-toennies, effect: pressure, term: total, unit: cm3/mol, value: -51.345057, uncertainty: 0.27290176}
  - {set: tang-toennies, effect: dielectric, term: total, unit: cm6/mol2, value: 6.7193275, uncertainty: 0.080134966}
stored-table:
  command: compute molecules/sphere --set sets/table.yaml --fit fits/spherical-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: table, effect: pressure, term: total, unit: cm3/mol, value: -52.728082, uncertainty: 0.59403666}
  - {set: table, effect: dielectric, term: total, unit: cm6/mol2, value: 6.1055915, uncertainty: 0.16310787}
stored-sites:
  command: compute molecules/linear --set sets/sites.yaml --fit fits/site-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: sites, effect: pressure, term: total, unit: cm3/mol, value: -4.8278551, uncertainty: 0.28253912}
  - {set: sites, effect: dielectric, term: total, unit: cm6/mol2, value: 2.7702674, uncertainty: 0.16399693}
stored-damped-sites:
  command: compute molecules/linear --set sets/damped-sites.yaml --fit fits/site-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: damped-sites, effect: pressure, term: total, unit: cm3/mol, value: -4.3478654, uncertainty: 0.28104221}
  - {set: damped-sites, effect: dielectric, term: total, unit: cm6/mol2, value: 2.8378508, uncertainty: 0.15508307}
stored-extent:
  command: compute molecules/linear --set sets/extent.yaml --fit fits/site-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: extent, effect: pressure, term: total, unit: cm3/mol, value: -3.3207802, uncertainty: 0.064238968}
  - {set: extent, effect: dielectric, term: total, unit: cm6/mol2, value: 2.4238823, uncertainty: 0.14594906}
stored-extended-linear:
  command: compute molecules/linear --set extended --fit fits/site-forms.json -T 300 --effect B B_eps
  columns: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order, converged,
    polarizability]
  rows:
  - {set: extended, effect: pressure, term: total, unit: cm3/mol, value: -4.4622134, uncertainty: 0.32940388}
  - {set: extended, effect: dielectric, term: total, unit: cm6/mol2, value: 2.3267863, uncertainty: 0.29088257}
fit:
  command: fit molecules/sphere --set extended sets/short-range.yaml --prior repulsion_exponent=15:2 --fit-to pressure refractivity
    scattering --starts 1 --output out --plot fit.png
  columns: [gas, set, r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent, overlap, overlap_anisotropy, status, points, chi2,
    score, r0_nm_error, r0_nm_property_error, r0_nm_low_68, r0_nm_high_68, r0_nm_low_95, r0_nm_high_95, epsilon_K_error, epsilon_K_property_error,
    epsilon_K_low_68, epsilon_K_high_68, epsilon_K_low_95, epsilon_K_high_95, d1_error, d1_property_error, d1_low_68, d1_high_68, d1_low_95,
    d1_high_95, d2_error, d2_property_error, d2_low_68, d2_high_68, d2_low_95, d2_high_95, repulsion_exponent_error, repulsion_exponent_property_error,
    repulsion_exponent_low_68, repulsion_exponent_high_68, repulsion_exponent_low_95, repulsion_exponent_high_95, overlap_error, overlap_property_error,
    overlap_low_68, overlap_high_68, overlap_low_95, overlap_high_95, overlap_anisotropy_error, overlap_anisotropy_property_error, overlap_anisotropy_low_68,
    overlap_anisotropy_high_68, overlap_anisotropy_low_95, overlap_anisotropy_high_95, flags, fitted_to]
  rows:
  - {set: extended, r0_nm: 0.34982608, epsilon_K: 219.05182, chi2: 824.51181}
  - {set: short-range, epsilon_K: 170.91022, chi2: 53.365615}
  files:
    fit.png: []
    out/candidates.csv: [gas, candidate, r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent, overlap, overlap_anisotropy, sse_pressure,
      chi2_pressure, sse_dielectric, chi2_dielectric, sse_refractivity, chi2_refractivity, sse_kerr, chi2_kerr, sse_scattering, chi2_scattering,
      kept, reason, running_dielectric, set]
    out/fit.json: []
    out/parameters.csv: [gas, set, r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent, overlap, overlap_anisotropy, status, points,
      chi2, score, r0_nm_error, r0_nm_property_error, r0_nm_low_68, r0_nm_high_68, r0_nm_low_95, r0_nm_high_95, epsilon_K_error, epsilon_K_property_error,
      epsilon_K_low_68, epsilon_K_high_68, epsilon_K_low_95, epsilon_K_high_95, d1_error, d1_property_error, d1_low_68, d1_high_68,
      d1_low_95, d1_high_95, d2_error, d2_property_error, d2_low_68, d2_high_68, d2_low_95, d2_high_95, repulsion_exponent_error, repulsion_exponent_property_error,
      repulsion_exponent_low_68, repulsion_exponent_high_68, repulsion_exponent_low_95, repulsion_exponent_high_95, overlap_error, overlap_property_error,
      overlap_low_68, overlap_high_68, overlap_low_95, overlap_high_95, overlap_anisotropy_error, overlap_anisotropy_property_error,
      overlap_anisotropy_low_68, overlap_anisotropy_high_68, overlap_anisotropy_low_95, overlap_anisotropy_high_95, flags, fitted_to]
fit-columns:
  command: fit molecules/sphere --set pressure --data data/headings.csv --column 'temp=T (K)' 'Bvir=B (L/mol)' 'spread=u(B)' --starts
    1
  columns: [gas, set, r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent, status, points, chi2, score, r0_nm_error, r0_nm_property_error,
    r0_nm_low_68, r0_nm_high_68, r0_nm_low_95, r0_nm_high_95, epsilon_K_error, epsilon_K_property_error, epsilon_K_low_68, epsilon_K_high_68,
    epsilon_K_low_95, epsilon_K_high_95, d1_error, d1_property_error, d1_low_68, d1_high_68, d1_low_95, d1_high_95, d2_error, d2_property_error,
    d2_low_68, d2_high_68, d2_low_95, d2_high_95, repulsion_exponent_error, repulsion_exponent_property_error, repulsion_exponent_low_68,
    repulsion_exponent_high_68, repulsion_exponent_low_95, repulsion_exponent_high_95, flags, fitted_to]
  rows:
  - {set: pressure, r0_nm: 0.36665603, epsilon_K: 168.2461, chi2: 4.2526933}
fit-pair:
  command: fit molecules/sphere --with molecules/linear --set published published --data data/cross.csv
  columns: [gas, partner, k12, k12_error, k12_pure_error, status, points, chi2_per_point, chi2_per_point_without, verdict, k12_low_95,
    k12_high_95, flags, set, partner_set]
  rows:
  - {gas: sphere, partner: linear, status: determined, verdict: explained, k12: 0.025826914, k12_error: 0.0071376942, chi2_per_point: 0.11636716,
    k12_low_95: 0.011871304, k12_high_95: 0.039850216}
reduce:
  command: reduce data/pvt.csv --gas molecules/sphere --max-pressure 10MPa --output out
  columns: [temperature_K, B_cm3_mol, u_B_cm3_mol, C_cm6_mol2, u_C_cm6_mol2, covariance_cm9_mol3, points, terms, rms_residual, scale]
  rows:
  - {points: '6', B_cm3_mol: -49.989318, u_B_cm3_mol: 0.08218272, C_cm6_mol2: 2391.6971, u_C_cm6_mol2: 171.11356}
  files:
    out/measurements.csv: [gas, effect, temperature_K, wavelength_nm, value, uncertainty, unit, source, table, status, note]
    out/reduction.csv: [temperature_K, B_cm3_mol, u_B_cm3_mol, C_cm6_mol2, u_C_cm6_mol2, covariance_cm9_mol3, points, terms, rms_residual,
      scale]
    out/reduction.pdf: []
    out/reduction.png: []
reduce-mixture:
  command: reduce data/mixture.csv --gas molecules/sphere --with molecules/linear --set published --fraction 0.3
  columns: [temperature_K, fraction, mixture_cm3_mol, u_mixture_cm3_mol, first_cm3_mol, second_cm3_mol, B12_cm3_mol, u_B12_cm3_mol,
    first_set, second_set]
  rows:
  - {temperature_K: '300', B12_cm3_mol: -17.553823, u_B12_cm3_mol: 0.71441834}
  - {temperature_K: '400', B12_cm3_mol: 1.6928009, u_B12_cm3_mol: 0.71434881}
dispersion:
  command: dispersion data/indices.csv --resonance 106.6 -w 200 -T 88 --compressibility 2.17e-9
  columns: [wavelength_nm, index, index_uncertainty, rayleigh_length_m, rayleigh_length_m_uncertainty, origin]
  rows:
  - {origin: extrapolated, index: 1.2723978, index_uncertainty: 5.0853264e-05, rayleigh_length_m: 13.163349, rayleigh_length_m_uncertainty: 0.0064454353}
partition:
  command: partition data/levels.csv --molar-mass 36 -T 250 300
  columns: [temperature_K, Q, Q_prime, Q_double_prime, Cp_J_mol_K, S_J_mol_K, H_minus_H0_J_mol, hcf_J_mol, gef_J_mol_K, Q_shortfall,
    Cp_shortfall, spin_convention]
  rows:
  - {temperature_K: '250', Q: 17.713083, Q_prime: 17.371947, Q_double_prime: 34.751828, Cp_J_mol_K: 29.101259, S_J_mol_K: 181.9393,
    H_minus_H0_J_mol: 7235.1228, hcf_J_mol: -1401.2206, gef_J_mol_K: 187.54418}
  - {temperature_K: '300', Q: 21.187604, Q_prime: 20.847787, Q_double_prime: 41.702149, Cp_J_mol_K: 29.10106, S_J_mol_K: 187.24506,
    H_minus_H0_J_mol: 8690.1803, hcf_J_mol: 53.836967, gef_J_mol_K: 187.06561}
