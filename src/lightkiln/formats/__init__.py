"""Readers and writers for every file that lightkiln stores."""
