"""Screenshots of a scene under neural light."""
