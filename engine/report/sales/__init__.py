"""Where sales stand: the list of quotes, and each one's revisions."""
