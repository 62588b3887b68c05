"""Importing senders, recipients and references from lists as offices save them."""
