"""A plan as text, as a page, and as files that can be read back.

Start with `write_plan` in `files.py`. To add a format, write a renderer there for its extension, and teach `reading` to
open it.
"""
