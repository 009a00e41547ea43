"""A unit's daily log on its pages: the charts, a month's grid, and the log as a file."""
