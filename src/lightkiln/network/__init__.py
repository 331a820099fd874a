"""The network: its evaluation in NumPy and its training backends."""
