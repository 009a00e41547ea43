"""`fbio evaluate`: a whole procedure from a study file, with no database."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from config.commands.output import add_json_flag, print_json, refuse_bad_input
from config.commands.terminal import result_text
from forms_engine.core.results.result_json import result_to_json
from forms_engine.core.study.file import load_study
from forms_engine.methods.departures.effects import departures_of
from forms_engine.methods.procedures import evaluate
from measures.errors import InputError
from measures.files import read_input, write_output


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", help="a study file; - is standard input")
    add_json_flag(parser)
    parser.add_argument("--pdf", metavar="F", help="also write a draft PDF")
    parser.add_argument("--xlsx", metavar="F", help="also write a workbook with live formulas")


def run(args: Namespace) -> int:
    _check_outputs(args)
    study = load_study(read_input(args.study))
    result = evaluate(study)
    refuse_bad_input(result.findings, result.missing, any(f.value.known for f in result.figures))
    if args.pdf:
        from reports.pdf import render_pdf

        write_output(args.pdf, render_pdf(study, result))
    if args.xlsx:
        from reports.workbook import write_workbook

        write_output(args.xlsx, write_workbook(study, result))
    if args.json:
        print_json(
            result_to_json(result) | {"effects": departures_of(study, result).effects_json()}
        )
    else:
        print(result_text(study, result))
    return 0


def _check_outputs(args: Namespace) -> None:
    """First, since a PDF takes many seconds, and a slip must not replace the study."""
    taken = {os.path.realpath(args.study): "the study"}
    for option, name in (("--pdf", args.pdf), ("--xlsx", args.xlsx)):
        if name is None:
            continue
        if name in ("", "-"):
            raise InputError(f"{option} needs the name of a file.")
        path = os.path.realpath(name)
        if path in taken:
            raise InputError(f"Cannot write {name}: it is also {taken[path]}.")
        if Path(name).is_dir():
            raise InputError(f"Cannot write {name}: it is a folder.")
        if not Path(name).parent.is_dir():
            raise InputError(f"Cannot write {name}: there is no such folder.")
        taken[path] = f"the file of {option}"
