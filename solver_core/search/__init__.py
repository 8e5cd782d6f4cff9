"""Construction, relaxation, neighbourhoods, and the methods that are made of them."""
