"""Explain and compose EDIFACT CONTRL messages.

The public surface is the two commands, their JSON and the Pygments lexer. The modules are internal.
"""

__version__ = "1.2.0"
