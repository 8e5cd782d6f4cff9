"""Events that other parts of the site act on."""

from django.dispatch import Signal

roster_published = Signal()
"""Sent inside the publishing transaction, with `roster`, `previous` (or None) and `diff`."""
