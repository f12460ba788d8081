"""The tab in which a copy is corrected and saved."""
