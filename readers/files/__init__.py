"""Turning CSV, Excel, HTML and zip files into tables of text."""
