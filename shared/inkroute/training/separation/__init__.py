"""Training the default separator: a U-Net, then its CRF."""
