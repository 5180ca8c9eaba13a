# Atomic units, in the frame of molecule.yaml, about the centre of mass. Quadrupoles are traceless
# (Buckingham). In a response, the last index is that of the field.
format_version: 1
method: PBE0
basis: def2-TZVPPD
wavelength_nm: 632.8
dipole: [0, 0, 0]
quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
static_polarizability: [[27.8919482, 0, 0], [0, 27.8919482, 0], [0, 0, 27.8919482]]
optical_polarizability: [[28.6228642, 0, 0], [0, 28.6228642, 0], [0, 0, 28.6228642]]
atoms:
- element: Xe
  position: [0, 0, 0]
  charge: 0
  dipole: [0, 0, 0]
  quadrupole: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
  shells: [{electrons: 1.032834, width: 0.0056871}, {electrons: 4.4040354, width: 0.0244728}, {electrons: 13.3895518,
      width: 0.0737634}, {electrons: 22.4490822, width: 0.201805}, {electrons: 12.7244962, width: 0.5695347}]
  r2: 60.6217894
  r3: 145.2234973
  r4: 445.5214545
  free_r3: 145.2234973
  static_response:
    charge: [0, 0, 0]
    dipole: [[27.8919482, 0, 0], [0, 27.8919482, 0], [0, 0, 27.8919482]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  optical_response:
    charge: [0, 0, 0]
    dipole: [[28.6228642, 0, 0], [0, 28.6228642, 0], [0, 0, 28.6228642]]
    quadrupole: [[[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 0], [
          0, 0, 0]]]
  free_polarizability: 27.8919482
  free_c6: 296.3137891
note: 'Point group Kh. Geometry: as given.'
