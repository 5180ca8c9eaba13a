# The files that the workflow writes in results/, the columns of the tables, and some of their rows.
# Recorded from the second release (3a26add). Do not regenerate it.
files:
  config.yaml: []
  heavy/candidates.csv: [gas, candidate, r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent, sse_pressure, chi2_pressure, kept,
    reason]
  heavy/fit.json: []
  heavy/parameters.csv: [gas, set, r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent, status, points, chi2, score, r0_nm_error,
    r0_nm_property_error, r0_nm_low_68, r0_nm_high_68, r0_nm_low_95, r0_nm_high_95, epsilon_K_error, epsilon_K_property_error, epsilon_K_low_68,
    epsilon_K_high_68, epsilon_K_low_95, epsilon_K_high_95, d1_error, d1_property_error, d1_low_68, d1_high_68, d1_low_95, d1_high_95,
    d2_error, d2_property_error, d2_low_68, d2_high_68, d2_low_95, d2_high_95, repulsion_exponent_error, repulsion_exponent_property_error,
    repulsion_exponent_low_68, repulsion_exponent_high_68, repulsion_exponent_low_95, repulsion_exponent_high_95, flags, fitted_to,
    overlap, overlap_anisotropy, overlap_error, overlap_property_error, overlap_low_68, overlap_high_68, overlap_low_95, overlap_high_95,
    overlap_anisotropy_error, overlap_anisotropy_property_error, overlap_anisotropy_low_68, overlap_anisotropy_high_68, overlap_anisotropy_low_95,
    overlap_anisotropy_high_95]
  heavy/pressure-fit.json: []
  mixtures/both/coefficients.csv: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error,
    last_order, converged, polarizability]
  mixtures/both/figures/mixture.pdf: []
  mixtures/both/figures/mixture.png: []
  mixtures/both/section.json: []
  pairs/sphere-heavy/coefficients.csv: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error,
    last_order, converged, polarizability, k12]
  pairs/sphere-heavy/figures/cross.pdf: []
  pairs/sphere-heavy/figures/cross.png: []
  pairs/sphere-heavy/k12.csv: [gas, partner, set, k12, k12_error, k12_pure_error, status, points, chi2_per_point, chi2_per_point_without,
    verdict, k12_low_95, k12_high_95, flags]
  pairs/sphere-heavy/section.json: []
  report.html: []
  sphere/candidates.csv: [gas, candidate, r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent, sse_pressure, chi2_pressure, sse_dielectric,
    chi2_dielectric, sse_refractivity, chi2_refractivity, sse_kerr, chi2_kerr, sse_scattering, chi2_scattering, kept, reason, running_dielectric,
    set, overlap, overlap_anisotropy]
  sphere/figures/candidates.pdf: []
  sphere/figures/candidates.png: []
  sphere/figures/pressure.pdf: []
  sphere/figures/pressure.png: []
  sphere/figures/profiles.pdf: []
  sphere/figures/profiles.png: []
  sphere/figures/third_pressure.pdf: []
  sphere/figures/third_pressure.png: []
  sphere/first_virials.csv: [gas, effect, symbol, temperature_K, wavelength_nm, value, unit, uncertainty]
  sphere/fit.json: []
  sphere/parameters.csv: [gas, set, r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent, status, points, chi2, score, r0_nm_error,
    r0_nm_property_error, r0_nm_low_68, r0_nm_high_68, r0_nm_low_95, r0_nm_high_95, epsilon_K_error, epsilon_K_property_error, epsilon_K_low_68,
    epsilon_K_high_68, epsilon_K_low_95, epsilon_K_high_95, d1_error, d1_property_error, d1_low_68, d1_high_68, d1_low_95, d1_high_95,
    d2_error, d2_property_error, d2_low_68, d2_high_68, d2_low_95, d2_high_95, repulsion_exponent_error, repulsion_exponent_property_error,
    repulsion_exponent_low_68, repulsion_exponent_high_68, repulsion_exponent_low_95, repulsion_exponent_high_95, flags, fitted_to,
    overlap, overlap_anisotropy, overlap_error, overlap_property_error, overlap_low_68, overlap_high_68, overlap_low_95, overlap_high_95,
    overlap_anisotropy_error, overlap_anisotropy_property_error, overlap_anisotropy_low_68, overlap_anisotropy_high_68, overlap_anisotropy_low_95,
    overlap_anisotropy_high_95]
  sphere/predictions.json: []
  sphere/pressure-fit.json: []
  sphere/pressure.csv: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order,
    converged, polarizability, low_68, high_68, on_grid, measured]
  sphere/pressure.json: []
  sphere/properties.csv: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order,
    converged, polarizability, pressure_Pa, truncation]
  sphere/residuals.csv: [gas, set, effect, temperature_K, wavelength_nm, measured, uncertainty, computed, unit, residual, used, outlier,
    rule, source, place]
  sphere/section.json: []
  sphere/summary.csv: [gas, set, effect, points, sse, chi2_per_point, score, verdict, scatter_per_point, role, best]
  sphere/summary.json: []
  sphere/third_pressure.csv: [gas, set, effect, term, temperature_K, wavelength_nm, value, unit, uncertainty, integration_error, last_order,
    converged, polarizability, low_68, high_68, on_grid, measured]
  sphere/third_pressure.json: []
  summary.csv: [gas, set, effect, points, sse, chi2_per_point, score, verdict, scatter_per_point, role, best]
rows:
  pairs/sphere-heavy/coefficients.csv:
  - {gas: sphere-heavy, set: extended, effect: pressure, term: total, temperature_K: '250', value: -115.62071, uncertainty: 2.27948}
  - {gas: sphere-heavy, set: extended, effect: dielectric, term: total, temperature_K: '250', value: 10.602623, uncertainty: 2.7308076}
  - {gas: sphere-heavy, set: extended, effect: refractivity, term: total, temperature_K: '250', value: 11.411224, uncertainty: 2.8582478}
  - {gas: sphere-heavy, set: extended, effect: kerr, term: total, temperature_K: '250', value: 0.074784341, uncertainty: 0.012436826}
  - {gas: sphere-heavy, set: extended, effect: scattering, term: total, temperature_K: '250', value: 0.70661414, uncertainty: 0.12211685}
  - {gas: 0.75 sphere + 0.25 heavy, set: extended, effect: pressure, term: total, temperature_K: '250', value: -97.395192, uncertainty: 0.92388448}
  - {gas: 0.75 sphere + 0.25 heavy, set: extended, effect: dielectric, term: total, temperature_K: '250', value: 8.4910763, uncertainty: 1.6566241}
  - {gas: 0.75 sphere + 0.25 heavy, set: extended, effect: refractivity, term: total, temperature_K: '250', value: 9.1462977, uncertainty: 1.7335213}
  - {gas: 0.75 sphere + 0.25 heavy, set: extended, effect: kerr, term: total, temperature_K: '250', value: 0.056721501, uncertainty: 0.0093928282}
  - {gas: 0.75 sphere + 0.25 heavy, set: extended, effect: scattering, term: total, temperature_K: '250', value: 0.69012241}
  mixtures/both/coefficients.csv:
  - {gas: both, set: pressure, effect: pressure, term: total, temperature_K: '250', value: -96.176063}
  - {gas: both, set: pressure, effect: dielectric, term: total, temperature_K: '250', value: 8.397264}
  - {gas: both, set: pressure, effect: refractivity, term: total, temperature_K: '250', value: 8.9657121}
  - {gas: both, set: pressure, effect: kerr, term: total, temperature_K: '250', value: 0.057671619}
  - {gas: both, set: pressure, effect: scattering, term: total, temperature_K: '250', value: 0.75694962}
  sphere/third_pressure.csv:
  - {gas: sphere, set: pressure, effect: third_pressure, term: total, temperature_K: '250', value: 3035.5903, uncertainty: 824.23421}
  - {gas: sphere, set: joint, effect: third_pressure, term: total, temperature_K: '250', value: 3245.1356, uncertainty: 865.07283}
  - {gas: sphere, set: extended, effect: third_pressure, term: total, temperature_K: '250', value: 2735.2938, uncertainty: 768.48115}
  - {gas: sphere, set: mine, effect: third_pressure, term: total, temperature_K: '250', value: 2774.0932, uncertainty: 297.60202}
  - {gas: sphere, set: published, effect: third_pressure, term: total, temperature_K: '250', value: 2839.8896, uncertainty: 3.2843391}
  pairs/sphere-heavy/k12.csv:
  - {set: extended, k12: 0.015940756, k12_error: 0.0096798759, k12_pure_error: 0.0030735943}
  sphere/summary.csv:
  - {set: pressure, effect: pressure, verdict: explained, chi2_per_point: 3.6566422}
  - {set: joint, effect: pressure, verdict: not explained, chi2_per_point: 8.2714873}
  - {set: joint, effect: refractivity, verdict: explained, chi2_per_point: 0.41693792}
  - {set: extended, effect: pressure, verdict: explained, chi2_per_point: 0.16916825}
  - {set: extended, effect: refractivity, verdict: explained, chi2_per_point: 0.4033856}
  - {set: mine, effect: pressure, verdict: not explained, chi2_per_point: 4.2483633}
  - {set: mine, effect: refractivity, verdict: explained, chi2_per_point: 0.45550849}
  - {set: published, effect: pressure, verdict: not explained, chi2_per_point: 12.170701}
  sphere/parameters.csv:
  - {set: pressure, status: determined, epsilon_K: 168.75204, epsilon_K_error: 1.918754, chi2: 40.223064}
  - {set: joint, status: determined, epsilon_K: 163.20797, epsilon_K_error: 1.2064021, chi2: 307.06763}
  - {set: extended, status: determined, epsilon_K: 223.94289, epsilon_K_error: 8.6582787, chi2: 817.32443}
  - {set: mine, status: determined, epsilon_K: 170.92729, epsilon_K_error: 0.89194164, chi2: 209.14231}
