"""Moved."""

from contrl_viewer.directory.importing import is_directory_or_guide as looks_like_directory

__all__ = ["looks_like_directory"]
