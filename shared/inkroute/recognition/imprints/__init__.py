"""Logos and seals: copies of one design, which can be laid exactly over each other."""
