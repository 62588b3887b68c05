"""Generated pages with marks and decoys pasted on, from which the detector and the line finder learn."""
