"""From bytes to an envelope index and segments with byte ranges. Knows nothing of CONTRL."""
