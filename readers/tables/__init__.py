"""Finding a table's header and body, and what each column is for."""
