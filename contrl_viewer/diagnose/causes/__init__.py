"""Findings gathered into causes, and the messages that each of them concerns."""
