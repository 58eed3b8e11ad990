"""Functions from tables to a table. Each module alone knows its files' columns and their order."""
