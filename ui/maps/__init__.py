"""Maps, and the pydeck layers that they are made of."""
