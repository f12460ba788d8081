"""Moved."""

from contrl_viewer.directory.order.fitting import fit

__all__ = ["fit"]
