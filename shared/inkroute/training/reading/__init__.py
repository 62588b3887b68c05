"""The words that the reader learns from."""
