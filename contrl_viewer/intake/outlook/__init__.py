"""Outlook's own forms of a mail: .msg and winmail.dat."""
