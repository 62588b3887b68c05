"""What a page says, with each fact's place and role. Language lives in the lexicon, as data."""
