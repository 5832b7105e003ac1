"""A result in sentences, tables and charts, a topic to a file."""
