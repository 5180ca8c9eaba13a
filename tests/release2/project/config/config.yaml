format_version: 1
gases: [sphere]
effects: [pressure, third_pressure]
extra_sets: [extended, reference]
fit: {starts: 1}
curves: {temperatures_K: [250, 300]}
per_gas:
  sphere:
    sets: {mine: sets/short-range.yaml}
pairs:
  - {gases: [sphere, heavy], sets: [extended], data: [data/heavy-cross.csv], fraction: 0.25, points: 2}
mixtures:
  - {name: both, gases: {sphere: 0.8, heavy: 0.2}, sets: [pressure], points: 2}
