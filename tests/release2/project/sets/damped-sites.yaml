source: Hellmann 2013
length_unit: angstrom
potential:
  form: damped-sites
  charge_unit: sqrt(K length)
  sites:
    - {type: A, position: [0, 0, -0.680065710389], charge: -832.77884541}
    - {type: B, position: [0, 0, -0.447763006688], charge: 1601.24507755}
    - {type: C, position: [0, 0, 0], charge: -1536.93246428}
    - {type: B, position: [0, 0, 0.447763006688], charge: 1601.24507755}
    - {type: A, position: [0, 0, 0.680065710389], charge: -832.77884541}
  pairs:
    - {types: [A, A], A: 9733479.18383, alpha: 3.06144571072, b: 2.58031350518, C6: 2988071.16692}
    - {types: [A, B], A: -9545559.77809, alpha: 2.58710992361, b: 3.45760438302, C6: -6082844.67163}
    - {types: [A, C], A: 12215825.9267, alpha: 2.96686681629, b: 2.4674623259, C6: 4903188.1189}
    - {types: [B, B], A: 2994602.43665, alpha: 2.15319940621, b: 2.42577961527, C6: 14688967.0654}
    - {types: [B, C], A: -8199080.34347, alpha: 2.84661195657, b: 2.02508542307, C6: -12984180.7274}
    - {types: [C, C], A: 16394777.7734, alpha: 2.99548316813, b: 1.97117981681, C6: 10787461.3877}
fit: [dispersion_scale]
