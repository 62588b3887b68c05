"""Matching what people type against what was read: phrases in rules, searches, and names."""
