"""Fitting the segments of a message to the slots of its structure."""
