"""A document's type, and its date, number, total and other fields."""

BILLS = ("invoice", "credit-note", "reminder", "order", "receipt")
"""The types that have a number and a total."""
READ_TYPES = (*BILLS, "letter")
"""Those that print can show."""
