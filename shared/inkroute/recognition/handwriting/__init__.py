"""Signatures: no two are copies, so they are compared part by part."""
