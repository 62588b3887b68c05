"""Fitting the SVMs and codebooks of `--method paper`."""
