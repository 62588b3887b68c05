"""Generated seals, logos, signatures and letters, for the demo, the tests and training.

A design is drawn once from a seeded generator, and can then leave any number of fresh imprints.
"""
