"""Choosing where to sample light, and baking it there."""
