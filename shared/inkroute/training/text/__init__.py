"""Training the readers of print. None needs labels: PP-OCR is their teacher."""
