"""Placing light probes: candidates, the teacher, the network, and what Unity reads."""
