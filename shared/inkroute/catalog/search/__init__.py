"""Finding and counting stored mail: lists, words, marks and statistics."""
