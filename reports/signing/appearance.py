"""The visible signature: the place that an unsigned PDF keeps for it, and drawing it there.

The drawing is the signature field's own appearance. It is added in the signed update and
covered by the signature, and the pages before it stay as they were previewed.
"""

import io
from collections.abc import Callable

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.content import PdfContent, ResourceType
from pyhanko.pdf_utils.layout import AxisAlignment, BoxConstraints, SimpleBoxLayoutRule
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import BasePdfFileWriter
from pyhanko.sign.fields import SigFieldSpec
from pyhanko.stamp import StaticStampStyle

from reports.signing import SIGNATURE_BOX_KEY

# Given a width and a height in points, a PDF of one such page.
Drawing = Callable[[float, float], bytes]


def visible_field(
    writer: BasePdfFileWriter, name: str, drawing: Drawing | None
) -> tuple[SigFieldSpec, StaticStampStyle | None]:
    """Invisible where the PDF keeps no place for it."""
    if drawing is None or SIGNATURE_BOX_KEY not in writer.root:
        return SigFieldSpec(name), None
    page, left, bottom, right, top = map(int, writer.root[SIGNATURE_BOX_KEY])
    field = SigFieldSpec(name, on_page=page, box=(left, bottom, right, top))
    width, height = right - left, top - bottom
    style = StaticStampStyle(
        background=_Page(drawing(width, height), BoxConstraints(width, height)),
        background_layout=SimpleBoxLayoutRule(AxisAlignment.ALIGN_MID, AxisAlignment.ALIGN_MID),
        background_opacity=1,
        border_width=0,
    )
    return field, style


class _Page(PdfContent):
    """pyHanko's own ImportedPdfPage reads only files on disk."""

    def __init__(self, pdf: bytes, box: BoxConstraints) -> None:
        super().__init__(box=box)
        self.pdf = pdf

    def render(self) -> bytes:
        assert self.writer
        page = self.writer.import_page_as_xobject(PdfFileReader(io.BytesIO(self.pdf)))
        self.set_resource(ResourceType.XOBJECT, generic.NameObject("/Block"), page)
        return b"/Block Do"
