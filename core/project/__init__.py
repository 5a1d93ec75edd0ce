"""What a user gives: its roles, the project that holds it, and the saved study."""
