"""The worker, and what it does: rendering PDFs and mailing notices."""
