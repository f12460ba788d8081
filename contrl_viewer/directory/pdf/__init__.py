"""A partner's guide as a PDF: its pages, and the row in them that describes a value."""
