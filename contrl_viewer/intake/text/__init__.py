"""Wrappers that have no mark at their start, and so are known by evidence in the text."""
