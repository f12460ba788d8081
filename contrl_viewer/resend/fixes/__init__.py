"""Evident corrections: finding them at a place, and applying them at many."""
