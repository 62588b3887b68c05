"""Who and what is known: senders, their marks, recipients and departments."""
