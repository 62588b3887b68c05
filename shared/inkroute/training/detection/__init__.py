"""Training the default detector: two networks, then their calibration."""
