"""The workers that take their work from the catalog, in loops. Any number of each may run at once."""
