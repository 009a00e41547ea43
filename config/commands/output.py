"""What the calculating commands share in giving their answer, or refusing to."""

import json
from argparse import ArgumentParser
from typing import Any

from forms_engine.core.sheets.findings import Finding, Need
from measures.errors import InputError

_MOST_LISTED = 20


def add_json_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=1, allow_nan=False))


def refuse_bad_input(findings: list[Finding], needs: list[Need], has_result: bool) -> None:
    """A stop is a result. A refused input is not, nor is a lack of inputs that leaves no result."""
    faults = [f"{f.where}: {f.message}" for f in findings if f.level == "error"]
    if not faults and not has_result and all(f.level != "stop" for f in findings):
        faults = [f"Missing: {need.label}" for need in needs]
    if len(faults) > _MOST_LISTED:
        faults[_MOST_LISTED:] = [f"and {len(faults) - _MOST_LISTED} more"]
    if faults:
        raise InputError("\n".join(faults))
