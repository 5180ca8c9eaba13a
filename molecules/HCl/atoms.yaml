# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0.4473542]
quadrupole: [[-1.3671495, 0, 0], [0, -1.3671495, 0], [0, 0, 2.734299]]
static_polarizability: [[16.6417163, 0, 0], [0, 16.6417163, 0], [0, 0, 18.3766105]]
optical_polarizability: [[17.001004, 0, 0], [0, 17.001004, 0], [0, 0, 18.6974005]]
atoms:
- element: Cl
  position: [0, 0, -0.0668165]
  charge: -0.312498
  dipole: [0, 0, -0.3771257]
  quadrupole: [[-0.3116536, 0, 0], [0, -0.3116536, 0], [0, 0, 0.6233073]]
  shells: [{electrons: 1.142202, width: 0.0218262}, {electrons: 7.454946, width: 0.1160558}, {electrons: 8.7153501,
      width: 0.5295636}]
  r2: 29.5041254
  r3: 71.0762132
  r4: 207.6890261
  free_r3: 65.2196126
  static_response:
    charge: [0, 0, -1.7907063]
    dipole: [[15.9592442, 0, 0], [0, 15.9592442, 0], [0, 0, 13.025696]]
    quadrupole: [[[0, 0, -1.0630463], [0, 0, 0], [2.4132182, 0, 0]], [[0, 0, 0], [0, 0, -1.0630463], [0, 2.4132182,
          0]], [[2.4132182, 0, 0], [0, 2.4132182, 0], [0, 0, 2.1260925]]]
  optical_response:
    charge: [0, 0, -1.8210156]
    dipole: [[16.3053622, 0, 0], [0, 16.3053622, 0], [0, 0, 13.2499481]]
    quadrupole: [[[0, 0, -1.127324], [0, 0, 0], [2.4729444, 0, 0]], [[0, 0, 0], [0, 0, -1.127324], [0, 2.4729444,
          0]], [[2.4729444, 0, 0], [0, 2.4729444, 0], [0, 0, 2.254648]]]
  free_polarizability: 14.5639807
  free_c6: 92.9247328
- element: H
  position: [0, 0, 2.3498459]
  charge: 0.312498
  dipole: [0, 0, 0.0692777]
  quadrupole: [[-0.0054312, 0, 0], [0, -0.0054312, 0], [0, 0, 0.0108624]]
  shells: [{electrons: 0.6875019, width: 0.3729447}]
  r2: 1.1261753
  r3: 2.0465551
  r4: 4.4542442
  free_r3: 8.2799173
  static_response:
    charge: [0, 0, 1.7907063]
    dipole: [[0.6824717, 0, 0], [0, 0.6824717, 0], [0, 0, 1.0233827]]
    quadrupole: [[[0, 0, -0.0159716], [0, 0, 0], [0.2203648, 0, 0]], [[0, 0, 0], [0, 0, -0.0159716], [0, 0.2203648,
          0]], [[0.2203648, 0, 0], [0, 0.2203648, 0], [0, 0, 0.0319431]]]
  optical_response:
    charge: [0, 0, 1.8210156]
    dipole: [[0.6956413, 0, 0], [0, 0.6956413, 0], [0, 0, 1.0466731]]
    quadrupole: [[[0, 0, -0.0182058], [0, 0, 0], [0.2301491, 0, 0]], [[0, 0, 0], [0, 0, -0.0182058], [0, 0.2301491,
          0]], [[0.2301491, 0, 0], [0, 0.2301491, 0], [0, 0, 0.0364116]]]
  free_polarizability: 5.0507119
  free_c6: 7.7333539
note: 'Point group C∞v. Geometry: optimized with PBE0/def2-TZVP.'
