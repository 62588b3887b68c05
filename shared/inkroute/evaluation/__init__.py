"""Measuring a method on a labelled folder: detection, recognition from one sample, and retrieval."""
