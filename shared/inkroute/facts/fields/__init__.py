"""A document's type, and its date, number, total and other fields."""
