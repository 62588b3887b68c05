"""Lifting a signature off the print that it crosses."""
