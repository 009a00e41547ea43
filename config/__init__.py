"""The installation: settings, addresses, the server, backups, the demo and the commands."""
