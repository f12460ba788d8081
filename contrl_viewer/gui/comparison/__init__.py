"""The tab that sets a rejected message beside an accepted one."""
