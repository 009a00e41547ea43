"""What the signature looks like on the cover."""

import datetime
from html import escape

from reports.pdf.characters import printable
from reports.pdf.typesetting import lay_out

_STYLE = """
@page { margin: 0; background: white; border: 0.75pt solid #14323d; padding: 3pt 7pt; }
body { margin: 0; font: 8.5pt/1.3 "Fbio Sans"; color: black; overflow-wrap: anywhere; }
p { margin: 0; }
b { font-size: 10pt; }
"""


def moment_in_words(at: datetime.datetime) -> str:
    """`2026-03-02 at 14:05:09 CST (UTC−06:00)`. A zone's letters alone can be ambiguous."""
    offset = at.utcoffset()
    if offset is None:
        raise ValueError("The time of signing needs a time zone.")
    from_utc = datetime.timezone(offset).tzname(None).replace("-", "−")
    letters = at.tzname() or ""
    zone = f"{letters} ({from_utc})" if letters.isalpha() and letters != "UTC" else from_utc
    return f"{at:%Y-%m-%d at %H:%M:%S} {zone}"


def signature_block(
    name: str, title: str, at: datetime.datetime, fingerprint: str, width: float, height: float
) -> bytes:
    """A PDF of one page, `width` by `height` points. Very long names are set smaller to fit."""
    html = printable(
        f"<p>Signed electronically by <b><bdi>{escape(name)}</bdi></b>"
        f"{', ' * bool(title)}<bdi>{escape(title)}</bdi></p>"
        f"<p>on {moment_in_words(at)}</p>"
        f"<p>SHA-256 fingerprint of the certificate:<br>{fingerprint}</p>"
    )
    scale = 1.0
    while True:
        size = f"@page {{ size: {width / scale}pt {height / scale}pt }}"
        document = lay_out(html, _STYLE + size)
        if len(document.pages) == 1:
            return bytes(document.write_pdf(zoom=scale))
        scale *= 0.85
