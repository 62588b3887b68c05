"""Routing learnt from sorted mail: where each sender's mail goes, and each department's topics."""
