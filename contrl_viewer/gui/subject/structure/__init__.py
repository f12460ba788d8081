"""A file as a tree."""
