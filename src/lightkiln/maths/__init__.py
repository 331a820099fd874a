"""Spherical harmonics, colour and error measures, free of scenes and networks."""
