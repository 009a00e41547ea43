"""What is made of an evaluation: its PDF and workbook, its signing, and its review."""
