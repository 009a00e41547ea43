"""How someone who holds only the PDF can check it."""

from html import escape

from reports.pdf.sections import Section
from reports.pdf.stamp import Stamp
from reports.pdf.tables import Cell, Table, text


def checking_section(stamp: Stamp | None) -> Section:
    steps = [
        *(_signature_steps(stamp) if stamp else ()),
        "<b>Recompute the result.</b> In the PDF reader's list of attachments, save workbook.xlsx "
        "and open it in a spreadsheet program. It holds the forms with live formulas: change a "
        "yellow input, and the result on its Summary tab follows. Solved and fitted values are "
        "constants there, and its Checks tab says when they no longer hold.",
        "<b>With Fbio installed,</b> "
        + (
            "“fbio verify” checks the signature and recomputes every value"
            if stamp
            else "“fbio evaluate” recomputes every value"
        )
        + " from the attached study.json, which holds all inputs. The attached result.json holds "
        "every computed value at full precision.",
    ]
    rows = [[text(number, "k"), Cell(step)] for number, step in enumerate(steps, 1)]
    section = Section("How to check this report")
    section.add("", Table([20, 0], rows=list(rows)).html(), keep_together=True)
    return section


def _signature_steps(stamp: Stamp) -> list[str]:
    page = escape(stamp.asking_address) or "the page /genuine/ of the installation that signed it"
    return [
        f"<b>Ask whether it is genuine and current.</b> Go to {page} and choose the PDF file as you "
        "received it. You need no account, and the file is not sent. Confirm that address with "
        "the facility, since a forged report would give its own.",
        "<b>Check the signature.</b> Open the file in a PDF reader that checks signatures, which "
        "should report no change since signing. It may call the signer unknown: compare the "
        "certificate's SHA-256 fingerprint with those on the installation's page /certificates/. "
        "A printed copy shows the signature, but only the file can prove it.",
    ]
