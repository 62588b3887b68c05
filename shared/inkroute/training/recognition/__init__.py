"""Training the default recognisers."""
