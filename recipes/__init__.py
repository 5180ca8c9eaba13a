"""How the bundled gases were built, and how accurate `virialflow build` is. See docs/build.md."""
