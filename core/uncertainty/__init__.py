"""How far our counts may be from the FCC's, and what that does to a result."""
