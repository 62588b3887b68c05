"""E-mail in MIME and in Outlook's formats: headers, text and attachments."""
