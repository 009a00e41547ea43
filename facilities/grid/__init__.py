"""The event page as a grid of cells, each of which is saved on its own."""
