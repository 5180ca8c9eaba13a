# The closing notes of the report. `document.outlined` fills in the braces.
title: How to read this report
anchor: reading
blocks:
  - title: The parameter sets
    blocks:
      - items: ["{*sets}"]
  - title: Figures and numbers
    blocks:
      - items:
          - >-
            Where the data contradict each other, 'missed too' says that the model lies farther from them than
            their own scatter allows.
          - >-
            A band holds 68 %. It comes from the measurements and the molecular properties, and spans the
            whole valley of a set that is not determined. It includes the error of the model itself only if
            the set states an allowance for that; otherwise the verdicts show it.
          - >-
            An error bar is one standard uncertainty u. A residual is measured less computed, over u, in the
            colour of its set. Its axis is linear near zero and logarithmic beyond the grey strip of ±2.
          - >-
            An axis frames the measurements and the best set. Another set's curve may leave it, or be marked
            'off scale'.
          - >-
            A term is named by how often each property occurs in it: mu2_alpha1 has the dipole moment twice,
            and a polarizability once.
          - >-
            Integrals are asked to meet the tolerance of the fit. Two slow cases get {loose_tolerance:g}: a
            published set in the laboratory frame, and a polar or non-linear molecule's set that is not
            determined or at a bound, on the effects that it was not fitted to. So does B of a non-linear
            molecule's 'atoms', whose other coefficients get 0.01. Each term table states the
            tolerance, and a warning beneath the figure says where it was not met.
          - >-
            The files that the captions name are in each gas's folder, beside this page.
  - title: The bundled data
    blocks:
      - kind: paragraph
        text: >-
          The measurements that come with virialflow are those compiled by J. Hohls (Ph.D. thesis, University
          of Natal, 1997), whose method this is, with corrections and further values from the literature. They
          were transcribed by a model, mostly second-hand, and the statuses of their rows are model-labelled.
          The manual's page on the data says what was checked against what. Go to the cited paper before you
          rely on a single value.
