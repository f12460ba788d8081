"""A file as raw text."""
