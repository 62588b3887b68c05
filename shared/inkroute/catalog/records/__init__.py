"""Accounting for mail: the audit trail, retention, holds and erasure."""
