"""How long mail is kept, legal holds, and a person's request to see or erase what is kept of them."""
