"""A plan as text, as a page, and as files that can be read back."""
