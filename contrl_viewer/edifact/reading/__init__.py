"""The steps from saved bytes to the index of an interchange."""
