"""A project folder: its template, its parameters and what its stages depend on."""
