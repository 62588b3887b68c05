"""Word, OpenDocument, Excel, RTF and plain text. Each module writes what a file says into a `Draft`."""
