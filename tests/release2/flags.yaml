# The flags of each command. The hidden command `step` is internal to the workflow.
# Recorded from the second release (3a26add). Do not regenerate it.
? ''
: [--verbose, --version]
check: [--data, --configfile, --effect, --temperature-unit, --value-unit, --wavelength, --sheet, --column, --verbose]
compute: [-T, --temperature, --set, --r0, --sigma, --epsilon, --shape, --shape-frame, --exponent, --fit, --heat-capacity, --with, --with-set,
  --with-r0, --with-sigma, --with-epsilon, --with-shape, --with-shape-frame, --with-exponent, --with-fit, --with-heat-capacity, --fraction,
  --k12, --wavelength, --quantum, --classical, --tolerance, --max-order, --effect, --first, --terms, --plot, --format, --verbose]
dispersion: [-w, --wavelength, --resonance, --fit-resonances, --range, --wavelength-unit, --uncertainty, -T, --temperature, --compressibility,
  -p, --pressure, --king-factor, --gas, --sheet, --column, --output, --paper, --format, --verbose]
fit: [--set, --data, --effect, --temperature-unit, --value-unit, --wavelength, --sheet, --column, --fix, --bound, --prior, --fit-to,
  --include-source, --exclude-source, --robust, --quantum, --classical, --tolerance, --max-order, --exponent, --scan, --prune-on, --sse,
  --least-s, --starts, --seed, --predict, --compare-walls, --with, --output, --plot, --format, --verbose]
gases: [--format, --verbose]
import: [--output, --verbose]
init: [--verbose]
isotherms: [--gas, --single, --b-degree, --c-degree, --fix-c, --offset, --no-offset, --molar-refractivity, --reference, --second-refractivity,
  --third-refractivity, --systematic, --draws, --seed, --fsr, --fsr-at, --group-delay, --diffraction, --mirror-centre, --compressibility,
  --helium, --helium-refractivity, --saturation, --sheet, --column, --show, --output, --paper, --format, --verbose]
partition: [-T, --temperature, --range, --spin, --spin-states, --zero, --molar-mass, --max-energy, --max-j, --top-up, --uncertainty,
  --uncertainty-column, --layout, --sheet, --column, --polynomial, --degree, --paper, --water, --format, --verbose]
reduce: [--gas, --with, --fraction, --set, --molar-mass, --max-pressure, --fit-scale, --sheet, --column, --output, --format, --verbose]
run: [--verbose]
state: [-T, --temperature, --set, --r0, --sigma, --epsilon, --shape, --shape-frame, --exponent, --fit, --heat-capacity, --with, --with-set,
  --with-r0, --with-sigma, --with-epsilon, --with-shape, --with-shape-frame, --with-exponent, --with-fit, --with-heat-capacity, --fraction,
  --k12, --wavelength, --quantum, --classical, --tolerance, --max-order, -p, --pressure, --refractivity, --permittivity, --reading-uncertainty,
  --measured, --third, --no-third, --format, --verbose]
thesis: [--verbose]
thesis compute: [--gas, --method]
thesis report: [--gas]
