"""The PDF of an evaluation. It needs no database, and WeasyPrint loads only when one is rendered."""

from reports.pdf.render import render_pdf
from reports.pdf.stamp import CERTIFICATION, Stamp

__all__ = ["CERTIFICATION", "Stamp", "render_pdf"]
