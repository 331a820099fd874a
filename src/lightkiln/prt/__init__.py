"""Precomputed radiance transfer: probes that are relit from surfels grouped into bricks."""
