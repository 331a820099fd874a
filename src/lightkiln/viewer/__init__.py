"""One web page in which to walk through a scene under its networks' light."""
