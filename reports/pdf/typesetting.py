"""Laying out HTML with WeasyPrint, which may load Fbio's fonts and nothing else."""

from pathlib import Path
from typing import Any

from measures.errors import InputError

INSTALL_PANGO = "apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
_FOLDER = Path(__file__).parent / "fonts"
FONTS = {f"font:{path.name}": path for path in _FOLDER.glob("*.ttf")}


def weasyprint() -> Any:
    """Imported on demand: it takes a second, and needs libraries that may not be there."""
    try:
        import weasyprint
    except OSError as error:
        raise InputError(
            f"A PDF needs the Pango and HarfBuzz libraries. On Debian or Ubuntu: {INSTALL_PANGO}"
        ) from error
    return weasyprint


def lay_out(html: str, css: str) -> Any:
    """A WeasyPrint document."""
    library = weasyprint()
    fonts, fetcher = library.text.fonts.FontConfiguration(), _fonts_only()
    faces = (_FOLDER / "faces.css").read_text("utf-8")
    style = library.CSS(string=faces + css, font_config=fonts, url_fetcher=fetcher)
    page = library.HTML(string=html, url_fetcher=fetcher)
    return page.render(font_config=fonts, stylesheets=[style])


def _fonts_only() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class FontsOnly(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url not in FONTS:
                raise ValueError("The PDF loads nothing but its own fonts.")
            return URLFetcherResponse(url, FONTS[url].read_bytes())

    return FontsOnly()
