"""Describing marks and comparing them closely."""
