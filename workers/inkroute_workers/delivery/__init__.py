"""Handing routed mail to its department, from the catalog's outbox: at least once, under one event id."""
