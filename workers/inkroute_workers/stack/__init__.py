"""The whole service on one machine: `inkroute up`, and the demo that runs on it."""
