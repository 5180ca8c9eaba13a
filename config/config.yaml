# The options of the workflow, at their defaults. Any of them may be left out; README.md is the reference.
# Paths count from the project's folder. `--config 'gases=[N2,CO2]'` overrides an entry for one run.
format_version: 1

# The gases to fit and report: folders in molecules/, or bundled gases, in any mix. A folder wins over a
# bundled gas of the same name. By default, every folder in molecules/ and every gas under `build`; without
# either, the 24 bundled gases of the report.
# gases: [N2, CO2]

# Gases to make from their structure, by `virialflow build`: each name, with a chemical name, a CAS number, a
# SMILES string or an .xyz file. They go to results/built/, and then run like any other.
build:
#   SiF4: silicon tetrafluoride
#   PH3: {gas: data/phosphine.xyz, arguments: [--dipole, 0.574]}  # with further arguments of that command

# The coefficients to compute. There are also third_pressure, acoustic, dB_dT, d2B_dT2 and
# isothermal_joule_thomson.
effects: [pressure, dielectric, refractivity, kerr, scattering]

# The parameter sets besides `pressure`, `joint` and each gas's own: `extended` is Hohls's model with a fitted
# exponent and a short-range polarizability, `atoms` is made from the electron density of a gas that has an
# atoms.yaml, and `reference` is an ab initio potential, where one is bundled. With any of them, each effect is
# also left out of the fit in turn and predicted. [] is the quickest.
extra_sets: [extended, atoms, reference]

fit:
  starts: 12  # seeded starts of each stage's search
  seed: 0  # of those starts
  tolerance: 1.0e-4  # relative, of every integral
  max_order: 15  # the last power of 1/R in the series
  # quantum: true  # include quantum effects in B(T); by default for helium and hydrogen only
  repulsion_exponent: 12  # n of the n-6 potential: a number, or "fitted"
  robust: false  # use a loss that outliers hardly move
  prune_on: [dielectric]  # the effects that prune the candidates, besides B(T)
  sse: weighted  # of the pruning: "weighted" is chi-squared, and "plain" is as in the thesis
  candidates: valley  # "valley" follows the valley of chi-squared; "scan" is the thesis's plain grid
  priors: {}  # of `extended` and `atoms`: a mean and a standard deviation, such as {repulsion_exponent: [17, 4]}
  # fit_to: [pressure, dielectric]  # the effects to which a gas's own sets with `fit` are fitted
  # The next ones usually differ by gas; see per_gas. The parameters are r0_nm, epsilon_K, d1 and d2.
  scan: {}  # a grid of candidates in every free parameter: {r0_nm: {low: 0.39, high: 0.41, step: 0.005}, ...}
  fixed: {}  # parameters to hold, such as {d1: 0.2}
  bounds: {}  # in place of the molecule's fit_bounds, such as {d1: [0, 0.3]}
  include_sources: []  # use only the rows with these in their `source` column; none means all
  exclude_sources: []  # leave out the rows with these
  # least_s: 0.1  # the least factor of the repulsion in any orientation; by default 0.3 if non-linear

# Where the curves are computed. Every measured point is computed as well.
curves:
  points: 31  # evenly spaced in ln T
  # temperature_range_K: [200, 600]  # by default a little beyond each effect's measurements
  # temperatures_K: [250, 300, 350]  # the grid itself, in place of the last two
  # wavelength_nm: 632.8  # by default the one with most measurements

# Options of single gases. `fit` and `curves` override the entries above, key by key.
per_gas:
#   CO2:
#     fit: {bounds: {d1: [0.1, 0.3]}, exclude_sources: [Bose & Cole 1970]}
#     curves: {wavelength_nm: 514.5}
#     sets: {trappe: sets/trappe.yaml}  # files of further parameter sets, by name; each may list `fit`
#     measurements:
#       files: [data/lab.xlsx]  # in place of the measurements in the gas's folder
#       reading:  # what the files do not say themselves
#         temperature_unit: C  # K, C or F
#         value_unit: dm3/mol  # of the coefficient and its uncertainty
#         effect: pressure  # of rows that name none
#         wavelength_nm: 632.8  # of optical rows that name none
#         sheet: Run 2  # of a workbook
#         columns: {Bvir: B (L/mol), run: ignore}  # a new heading for any column

# Pairs of gases, for their cross coefficients. Only `gases` is required.
pairs:
#   - gases: [Ar, N2]
#     data: [data/Ar-N2.csv]  # measured B12(T)
#     k12: fitted  # or a number; by default fitted if there are data, and 0 if not
#     sets: [pressure, joint]  # each is taken for both gases; `best` is allowed
#     fraction: 0.5  # the mole fraction of the second gas, for the mixture's coefficients
#     temperature_range_K: [250, 500]  # widened to take in the data
#     points: 26  # of the curves
#     wavelength_nm: 632.8  # of the optical coefficients

# Mixtures of any number of gases. Only `gases` is required.
mixtures:
#   - gases: air  # dry air
#   - name: flue  # of its folder; by default that of its gases
#     gases: {N2: 0.8, CO2: 0.15, O2: 0.05}  # mole fractions
#     sets: [best]  # also temperature_range_K, points and wavelength_nm, as for a pair

# Fits of shared parameters to many gases and pairs: the file of each, under a name of your choice.
global_fits:
#   alkanes: fits/alkanes.yaml

# The bundled gases of the target `catalogue`; by default all.
# catalogue: [Ar, CO2, R134a]

# For the target `analyses`, which reproduces three papers in any case.
analyses:
#   water_levels: data/BT2.txt  # the BT2 list of levels, for the partition function of water
#   # Your own files, each under a name of your choice, with further arguments of that subcommand.
#   isotherms:
#     argon: {file: data/argon.csv, arguments: [--gas, Ar]}
#   dispersion:
#     xenon: {file: data/indices.csv, arguments: [--wavelength, 178]}
#   partition:
#     CO: {file: data/12C-16O.states.bz2, arguments: [--range, 200, 2000, 100]}
