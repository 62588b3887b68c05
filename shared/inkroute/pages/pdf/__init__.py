"""PDF: its pages as a viewer shows them, and their text."""
