"""The `fbio` command. Only the chosen command's module is imported, which keeps start-up short."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from measures.errors import InputError

# Each is a module of config.commands, with add_arguments(parser) and run(args).
COMMANDS = {
    "serve": "Run the web application and the report worker",
    "forms": "List the forms",
    "calc": "Fill in one form",
    "evaluate": "Run a whole procedure from a study file",
    "read": "Print a lab or log file as it is understood",
    "verify": "Check a signed PDF and recompute its result",
    "backup": "Write the whole installation to one file",
    "restore": "Bring an installation back from a backup",
}


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version  # slow to import

        print(f"fbio {version('fbio')}")
        parser.exit()


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fbio", description="Calculate, sign and review fbio under 40 CFR part 63."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == chosen:
            module = importlib.import_module(f"config.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _prepare_streams() -> None:
    # Python gives None for a stream that was closed before it started, as by `<&-`.
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        # An escape, unlike a question mark, loses no digit of an exponent.
        sys.stdout.reconfigure(errors="backslashreplace")


def _flush_or_drop_output() -> None:
    """Python would complain again when it flushes at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    _prepare_streams()
    try:
        args = _parser(words[0] if words else None).parse_args(words or ["--help"])
        status: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(f"fbio: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader (`| head`) has gone
        return 141
    except OSError as error:  # a full disk, a file of another user, a missing library
        place = f"{error.filename}: " if error.filename else ""
        print(f"fbio: {place}{error.strerror or error}.", file=sys.stderr)
        return 2
    finally:
        _flush_or_drop_output()
    return status
