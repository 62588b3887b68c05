"""The routing in force: rules that are written, and routing that is learnt from sorted mail."""
