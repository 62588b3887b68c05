"""Training the reader of handwritten words, which prunes a lexicon."""
