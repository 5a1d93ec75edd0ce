"""Widgets and map layers that the pages share."""
