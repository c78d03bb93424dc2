"""Networks in rows and columns, where the reader must work out what the rows mean."""
