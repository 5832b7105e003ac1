"""Small parts that the forms, results and dialogs share."""
