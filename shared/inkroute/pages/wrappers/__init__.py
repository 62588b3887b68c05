"""Files that hold other files. Each module opens one level, as those for messages in `mail` do."""
