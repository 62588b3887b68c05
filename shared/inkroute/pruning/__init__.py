"""Cheap shortlists: of the gallery, of pen-signature writers and of a lexicon."""
