"""Printable pages, each one self-contained HTML file. The templates are in data/documents."""
