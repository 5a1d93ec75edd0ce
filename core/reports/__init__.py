"""Results out: sentences, tables, JSON, map files and determinations."""
