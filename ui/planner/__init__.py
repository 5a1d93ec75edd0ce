"""The parts of the Option 2 page."""
