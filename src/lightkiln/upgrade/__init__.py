"""Bringing a project's own copies of the template up to the installed version."""
