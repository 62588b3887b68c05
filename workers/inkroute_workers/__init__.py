"""Everything of Inkroute that runs as a process."""
