"""The pieces from which make_atrium.py builds the demo scene."""
