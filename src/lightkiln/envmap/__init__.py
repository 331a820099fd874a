"""Networks from a normal to the irradiance of an environment map."""
