"""The tab that shows a subject with its CONTRL."""
