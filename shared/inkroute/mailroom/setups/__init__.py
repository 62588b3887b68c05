"""Moving a set-up to another home: all that mail is routed by, with no mail and no secrets."""
