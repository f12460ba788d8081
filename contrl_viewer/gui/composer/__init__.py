"""The tab in which a reply is written."""
