"""What a level is to its players: where they can go, what is solid, and what holds its lamps."""
