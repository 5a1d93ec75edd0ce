"""Lays out any report: on a terminal, in a spreadsheet, a frame or a printed page; and maps."""
