"""Measurements of speed and roster quality."""
