"""Reproducible neural global illumination for Unity."""

__version__ = "0.1.0"
