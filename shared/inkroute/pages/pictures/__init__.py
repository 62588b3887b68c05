"""Scans, faxes and photographs, from their formats to upright pixels."""
