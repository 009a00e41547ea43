"""The event page as a sheet of cells, each of which is saved on its own."""
