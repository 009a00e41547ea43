import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks import calculating, editing, importing, jobs, many_compounds, monitoring, pages

PARTS = {
    "edit": editing.one_person,
    "compounds": many_compounds.edit_to_new_fbio,
    "pages": pages.measure,
    "monitoring": monitoring.measure,
    "evaluate": calculating.against_libreoffice,
    "pdf": jobs.signed_pdf,
    "scale": calculating.ten_times_the_events,
    "people": editing.twenty_people,
    "import": jobs.import_preview,
    "commit": importing.commit_and_undo,
    "draws": calculating.draws,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    chosen = parser.parse_args().parts or list(PARTS)
    if unknown := set(chosen) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    print(
        f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, "
        f"load average {os.getloadavg()[0]:.1f}\n\n| Work | Measured | Target | |\n|---|---|---|---|",
        flush=True,
    )
    missed = False
    for name in chosen:
        with tempfile.TemporaryDirectory(prefix="fbio-bench-") as folder:
            for row in PARTS[name](Path(folder)):
                print(row, flush=True)
                missed |= row.met is False
    return int(missed)


sys.exit(main())
