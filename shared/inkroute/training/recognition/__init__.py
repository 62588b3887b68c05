"""The data, networks and losses behind the default recognisers."""
