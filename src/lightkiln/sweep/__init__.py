"""Training a grid of configurations from one bake, and ranking them."""
