"""Training the default recognisers of logos and seals."""
