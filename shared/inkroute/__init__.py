"""Inkroute routes scanned mail by its logos, seals and signatures."""
