"""Excursions, missing readings and malfunctions: their page, and telling people of them."""
