"""What a person decides about mail, and what that teaches."""
