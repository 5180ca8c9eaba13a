"""Fitting a parameter set to measurements, with its errors and verdicts. `stages` is the way in."""
