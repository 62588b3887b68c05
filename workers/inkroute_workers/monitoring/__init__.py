"""Metrics, logs and probes. Importing this does not import `prometheus_client`, which reads its mode once."""
