"""Measures Lamplight against its targets, and against other renderers."""
