"""Lexicon pruning: which entries of a directory a handwritten word may be."""
