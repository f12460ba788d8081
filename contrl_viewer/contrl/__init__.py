"""The CONTRL message itself: its model, its reader, its codes, its profiles and its rules."""
