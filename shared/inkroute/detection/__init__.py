"""Finding marks on a page."""
