"""The one road from a design to money, which the search and the study both take."""
