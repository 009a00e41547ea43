"""Backups: a zip of manifest.json, keys/NAME, and tables/TABLE.jsonl with one row a line.

The manifest names the migrations that had been applied. A later version rebuilds that schema, loads
the rows and migrates on from there, so old backups open for as long as old migrations are kept.
"""

FORMAT = "fbio-backup"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"
