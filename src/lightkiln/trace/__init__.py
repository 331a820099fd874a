"""The path tracer: Embree for rays, Numba for everything around them."""
