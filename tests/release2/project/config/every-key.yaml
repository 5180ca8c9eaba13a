# The keys of the config that the second release added.
format_version: 1
gases: [sphere, linear]
effects: [pressure, dielectric, third_pressure]
extra_sets: [extended]
fit:
  priors: {repulsion_exponent: [17, 4]}
  fit_to: [pressure]
per_gas:
  linear:
    sets: {trappe: sets/sites.yaml}
  heavy:
    measurements:
      files: [data/headings.csv]
      reading: {columns: {temp: T (K), Bvir: B (L/mol), spread: u(B)}}
pairs:
  - {gases: [sphere, linear], sets: [best, published], k12: 0.02}
mixtures:
  - {gases: air}
  - name: three
    gases: {sphere: 0.8, linear: 0.15, heavy: 0.05}
    sets: [extended]
    temperature_range_K: [250, 400]
    points: 3
    wavelength_nm: 632.8
