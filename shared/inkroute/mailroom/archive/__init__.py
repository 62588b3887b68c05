"""Stored mail: viewing, finding and erasing it."""
