"""One fit of shared parameters to the measurements of many gases and pairs."""
