"""The data and the network behind the default separator."""
