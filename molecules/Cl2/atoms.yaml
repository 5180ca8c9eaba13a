# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: aug-cc-pVTZ
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[-1.1574108, 0, 0], [0, -1.1574108, 0], [0, 0, 2.3148217]]
static_polarizability: [[24.664868, 0, 0], [0, 24.664868, 0], [0, 0, 41.3169765]]
optical_polarizability: [[25.1185125, 0, 0], [0, 25.1185125, 0], [0, 0, 42.326268]]
atoms:
- element: Cl
  position: [0, 0, -1.8783878]
  charge: 0
  dipole: [0, 0, -0.1321827]
  quadrupole: [[-0.3304153, 0, 0], [0, -0.3304153, 0], [0, 0, 0.6608306]]
  shells: [{electrons: 1.144483, width: 0.021843}, {electrons: 7.4548852, width: 0.1162188}, {electrons: 8.4006322,
      width: 0.5207863}]
  r2: 27.5850698
  r3: 65.1376449
  r4: 186.4763792
  free_r3: 65.2196126
  static_response:
    charge: [0, 0, -5.6478466]
    dipole: [[12.3324333, 0, 0], [0, 12.3324333, 0], [0, 0, 10.0496426]]
    quadrupole: [[[0, 0, 2.9393115], [0, 0, 0], [-3.2387945, 0, 0]], [[0, 0, 0], [0, 0, 2.9393115], [0, -3.2387945,
          0]], [[-3.2387945, 0, 0], [0, -3.2387945, 0], [0, 0, -5.878623]]]
  optical_response:
    charge: [0, 0, -5.7976325]
    dipole: [[12.5592555, 0, 0], [0, 12.5592555, 0], [0, 0, 10.2729321]]
    quadrupole: [[[0, 0, 2.9673649], [0, 0, 0], [-3.6788545, 0, 0]], [[0, 0, 0], [0, 0, 2.9673649], [0, -3.6788545,
          0]], [[-3.6788545, 0, 0], [0, -3.6788545, 0], [0, 0, -5.9347298]]]
  free_polarizability: 14.5639807
  free_c6: 92.9247328
- element: Cl
  position: [0, 0, 1.8783878]
  charge: 0
  dipole: [0, 0, 0.1321827]
  quadrupole: [[-0.3304153, 0, 0], [0, -0.3304153, 0], [0, 0, 0.6608306]]
  shells: [{electrons: 1.144483, width: 0.021843}, {electrons: 7.4548852, width: 0.1162188}, {electrons: 8.4006322,
      width: 0.5207863}]
  r2: 27.5850698
  r3: 65.1376449
  r4: 186.4763792
  free_r3: 65.2196126
  static_response:
    charge: [0, 0, 5.6478466]
    dipole: [[12.3324333, 0, 0], [0, 12.3324333, 0], [0, 0, 10.0496426]]
    quadrupole: [[[0, 0, -2.9393115], [0, 0, 0], [3.2387945, 0, 0]], [[0, 0, 0], [0, 0, -2.9393115], [0, 3.2387945,
          0]], [[3.2387945, 0, 0], [0, 3.2387945, 0], [0, 0, 5.878623]]]
  optical_response:
    charge: [0, 0, 5.7976325]
    dipole: [[12.5592555, 0, 0], [0, 12.5592555, 0], [0, 0, 10.2729321]]
    quadrupole: [[[0, 0, -2.9673649], [0, 0, 0], [3.6788545, 0, 0]], [[0, 0, 0], [0, 0, -2.9673649], [0, 3.6788545,
          0]], [[3.6788545, 0, 0], [0, 3.6788545, 0], [0, 0, 5.9347298]]]
  free_polarizability: 14.5639807
  free_c6: 92.9247328
note: 'Point group D∞h. Geometry: as given.'
