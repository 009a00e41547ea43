"""What Django's `manage.py` finds in this app."""
