"""Our own syntax check of an interchange."""
