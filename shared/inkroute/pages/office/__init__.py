"""Files without pages of their own: Word, OpenDocument, Excel, RTF, plain text and electronic invoices.

`reader` picks the module that writes what a file says into a `Draft`, and `typesetting` makes pages of that.
"""
