# The arguments of each public name. Later releases may add optional ones.
# Recorded from the second release (3a26add). Do not regenerate it.
Exp6:
  positional: [r_min, epsilon_K, alpha]
  keyword: [length_unit]
  required: [r_min, epsilon_K, alpha]
  defaults: {length_unit: nm}
FitOptions:
  positional: [starts, seed, tolerance, max_order, quantum, repulsion_exponent, candidates, scan, sse, prune_on, fixed, bounds, least_s,
    include_sources, exclude_sources, robust, extra_sets, priors, fit_to]
  keyword: []
  required: []
  defaults:
    starts: 12
    seed: 0
    tolerance: 0.0001
    max_order: 15
    quantum: null
    repulsion_exponent: 12.0
    candidates: valley
    sse: weighted
    prune_on: [dielectric]
    least_s: null
    include_sources: []
    exclude_sources: []
    robust: false
    fit_to: []
LennardJones:
  positional: [sigma, epsilon_K]
  keyword: [length_unit]
  required: [sigma, epsilon_K]
  defaults: {length_unit: nm}
Mie:
  positional: [sigma, epsilon_K, repulsion_exponent, attraction_exponent]
  keyword: [length_unit]
  required: [sigma, epsilon_K]
  defaults: {repulsion_exponent: 12.0, attraction_exponent: 6.0, length_unit: nm}
Mixture:
  positional: [composition, parameters]
  keyword: [k12]
  required: [composition]
  defaults: {parameters: null, k12: null}
Morse:
  positional: [r_min, epsilon_K, a]
  keyword: [length_unit]
  required: [r_min, epsilon_K, a]
  defaults: {length_unit: nm}
Pair:
  positional: [first, second]
  keyword: [fraction, k12, k12_uncertainty]
  required: [first, second]
  defaults: {fraction: null, k12_uncertainty: 0.0}
ParameterSet:
  positional: [potential, polarizability]
  keyword: [fit, quantum, calibrated_on, allowances, c9_K_nm9, source]
  required: [potential]
  defaults:
    fit: []
    quantum: false
    calibrated_on: []
    allowances: []
    c9_K_nm9: null
    source: ''
Parameters:
  positional: [r0_nm, epsilon_K, d1, d2, shape_frame, repulsion_exponent]
  keyword: []
  required: [r0_nm, epsilon_K]
  defaults: {d1: 0.0, d2: 0.0, shape_frame: molecule, repulsion_exponent: 12.0}
PolarizableSite:
  positional: [position, share]
  keyword: []
  required: [position, share]
  defaults: {}
PolarizableSites:
  positional: [sites, field]
  keyword: [length_unit]
  required: []
  defaults: {field: multipoles, length_unit: nm}
ReadOptions:
  positional: [temperature_unit, value_unit, effect, wavelength_nm, sheet, columns]
  keyword: []
  required: []
  defaults: {temperature_unit: null, value_unit: null, effect: null, wavelength_nm: null, sheet: null}
ShortRange:
  positional: [induction, overlap, overlap_anisotropy, c6_au, decay]
  keyword: []
  required: []
  defaults: {overlap: null, overlap_anisotropy: null, c6_au: null, decay: exponential}
Site:
  positional: [type, position, sigma, epsilon_K, repulsion_exponent, attraction_exponent, charge, dipole_D, quadrupole_D_angstrom, axis]
  keyword: []
  required: [type, position]
  defaults:
    sigma: 0.0
    epsilon_K: 0.0
    repulsion_exponent: 12.0
    attraction_exponent: 6.0
    charge: 0.0
    dipole_D: 0.0
    quadrupole_D_angstrom: 0.0
    axis: [0.0, 0.0, 1.0]
Sites:
  positional: [sites, charge_scale]
  keyword: [length_unit]
  required: [sites]
  defaults: {charge_scale: 1.0, length_unit: nm}
Species:
  positional: [gas, parameters]
  keyword: [fit, exponent, shape_frame, heat_capacity]
  required: [gas]
  defaults: {parameters: null, fit: null, exponent: null, shape_frame: null, heat_capacity: null}
TabulatedPotential:
  positional: [distances, energies_K, energy_scale, distance_scale]
  keyword: [length_unit, name]
  required: [distances, energies_K]
  defaults: {energy_scale: 1.0, distance_scale: 1.0, length_unit: nm}
TangToennies:
  positional: []
  keyword: [length_unit, A, a1, a2, am1, am2, b, C6, C8, C10, C12, C14, C16, A_short, a_short, R_short]
  required: [A, a1, b, C6]
  defaults: {length_unit: nm, a2: 0.0, am1: 0.0, am2: 0.0, C8: 0.0, C10: 0.0, C12: null, C14: null, C16: null, A_short: 0.0, a_short: 0.0,
    R_short: 0.0}
analyse_isotherms:
  positional: [data]
  keyword: [reference, molar_refractivity_cm3_mol, second_refractivity_cm6_mol2, third_refractivity_cm9_mol3, b_degree, c_degree, fix_c,
    offset, single, systematics, draws, seed, options]
  required: [data]
  defaults:
    reference: null
    molar_refractivity_cm3_mol: null
    second_refractivity_cm6_mol2: []
    third_refractivity_cm9_mol3: 0.0
    b_degree: 4
    c_degree: 1
    fix_c: []
    offset: true
    single: false
    systematics: null
    draws: 0
    seed: 0
    options: null
compute:
  positional: [gas, temperatures_K, effects]
  keyword: [first, wavelength_nm, max_order, quantum, tolerance]
  required: [gas]
  defaults:
    temperatures_K: []
    effects: null
    first: false
    wavelength_nm: null
    max_order: null
    quantum: null
    tolerance: null
fit:
  positional: [gas, options]
  keyword: []
  required: [gas]
  defaults: {options: null}
fit_dispersion:
  positional: [source, wavelengths_nm]
  keyword: [resonances_nm, fit_resonances, range_nm, wavelength_unit, uncertainty, temperature_K, compressibility_per_Pa, pressure_Pa,
    king_factor, sheet, columns]
  required: [source]
  defaults:
    wavelengths_nm: []
    resonances_nm: []
    fit_resonances: false
    range_nm: null
    wavelength_unit: ''
    uncertainty: null
    temperature_K: null
    compressibility_per_Pa: null
    pressure_Pa: null
    king_factor: null
    sheet: null
    columns: null
load_gas:
  positional: [gas, data_files, options]
  keyword: [measurements]
  required: [gas]
  defaults:
    data_files: []
    options: null
    measurements: true
partition_function:
  positional: [source, temperatures_K]
  keyword: [spin, zero, molar_mass_g_mol, spin_states, max_energy_cm, max_J, top_up, uncertainty_cm, uncertainty_column, layout, sheet,
    columns]
  required: [source, temperatures_K]
  defaults: {}
potential_from:
  positional: [function]
  keyword: [length_unit, bounds]
  required: [function]
  defaults: {length_unit: nm, bounds: null}
read_set:
  positional: [path, molecule]
  keyword: []
  required: [path]
  defaults: {molecule: null}
reduce_mixture:
  positional: [data, first, second, fraction]
  keyword: [max_pressure_Pa, fit_scale, options]
  required: [data, first, second]
  defaults: {fraction: null, max_pressure_Pa: null, fit_scale: false, options: null}
reduce_pvt:
  positional: [data, gas]
  keyword: [molar_mass_g_mol, max_pressure_Pa, fit_scale, options]
  required: [data]
  defaults: {gas: null, molar_mass_g_mol: null, max_pressure_Pa: null, fit_scale: false, options: null}
state:
  positional: [gas, temperature_K, pressure_Pa]
  keyword: [refractivity, permittivity, reading_uncertainty, measured, third, wavelength_nm, max_order, quantum, tolerance]
  required: [gas, temperature_K]
  defaults: {pressure_Pa: null, refractivity: null, permittivity: null, reading_uncertainty: 0.0, measured: null, third: null, wavelength_nm: null,
    max_order: null, quantum: null, tolerance: null}
