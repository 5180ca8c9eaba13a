"""Makes a gas's folder from its name or its structure. Only this package needs the extra `build`."""
