"""The OCR: finding lines of print, and the engines that read them."""
