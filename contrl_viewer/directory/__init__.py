"""What segments, elements, messages and codes are, and importing that from a UN release."""
