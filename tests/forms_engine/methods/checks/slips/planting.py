"""Honest slips, planted one at a time in a study file. Nothing here knows what the checks look at."""

import json
from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations

from measures.errors import InputError
from measures.units import KINDS, Quantity, convert, kind_of

KINDS_OF_SLIP = (
    "a value times or over ten",
    "a value in another unit",
    "a column in another unit",
    "swapped locations",
    "a false non-detect",
)
TENFOLD, VALUE_UNIT, COLUMN_UNIT, SWAP, NON_DETECT = KINDS_OF_SLIP
# Not measurements, or frozen by an earlier signature.
_NOT_TYPED = {"version", "zone", "run", "replicate", "group", "table_36_list", "size", "determinations"}  # fmt: skip
_GAS_FLOWS = {"submerged_air", "vent_rate"}


@dataclass(frozen=True)
class Cell:
    """One typed number. `column` is shared by the cells that one heading in a file would cover."""

    path: tuple
    number: float
    unit: str
    columns: tuple[str, ...]

    @property
    def is_entry(self):
        return self.path[0] == "entries"

    @property
    def kind(self):
        return "gas flow" if self.path[-1] in _GAS_FLOWS else kind_of(self.unit)

    def edits(self, number, unit=None):
        unit = unit or self.unit
        if self.is_entry:
            relabelled = [((*self.path, "unit"), unit)] if unit != self.unit else []
            return [((*self.path, "value"), number), *relabelled]
        return [(self.path, str(Quantity(number, unit)) if unit else number)]


@dataclass(frozen=True)
class Slip:
    kind: str
    words: str
    edits: list


def edited(text, edits):
    """The study file with (path, value) pairs put in; None removes the field."""
    document = json.loads(text)
    for (*parents, last), value in edits:
        holder = document
        for step in parents:
            holder = holder[step]
        if value is None:
            holder.pop(last, None)
        else:
            holder[last] = value
    return json.dumps(document).encode()


def cells(document, result):
    """Every number of the record and of the entries on forms. `result` gives the lines' units."""
    record = {
        key: part for key, part in document.items() if key not in ("entries", "answered_figures")
    }
    return [*_in_record(record, (), None), *_on_forms(document.get("entries", {}), result)]


def _in_record(node, path, parent):
    if isinstance(node, dict | list):
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            if step not in _NOT_TYPED:
                yield from _in_record(child, (*path, step), node)
    elif type(node) in (int, float):
        yield Cell(path, node, "", ())
    elif isinstance(node, str):
        try:
            quantity = Quantity.parse(node)
        except InputError:
            return
        yield Cell(path, quantity.number, quantity.unit, _columns(path, parent))


def _columns(path, parent):
    heading = "/".join(step for step in path if isinstance(step, str))
    if "samples" in path:
        # A laboratory's long table has one column of results; a plant's wide one has many.
        compound, location = parent["compound"], parent["location"]
        return (
            heading,
            f"{heading}/{compound}",
            f"{heading}/{location}",
            f"{heading}/{location}/{compound}",
        )
    if "concentrations" in path:
        return heading, "unit/streams/concentrations"
    return (heading, f"{heading}/{parent['zone']}") if "zone" in parent else (heading,)


def _on_forms(entries, result):
    for key, typed in entries.items():
        sheet = result.sheet(key)
        groups = [(("lines",), typed.get("lines", {}), sheet.form.line)]
        groups += [
            (("rows", n), row, sheet.form.column) for n, row in enumerate(typed.get("rows", ()))
        ]
        for steps, group, lines in groups:
            for name, entry in group.items():
                if type(entry["value"]) in (int, float):
                    columns = (f"{key}/{name}",) if steps[0] == "rows" else ()
                    unit = entry.get("unit") or lines[name].unit
                    yield Cell(("entries", key, *steps, name), entry["value"], unit, columns)


def all_slips(document, result):
    found = [cell for cell in cells(document, result) if cell.number]
    columns = defaultdict(list)
    for cell in found:
        name = "/".join(map(str, cell.path))
        yield Slip(TENFOLD, f"{name} × 10", cell.edits(cell.number * 10))
        tenth = cell.number / 10 if cell.unit or type(cell.number) is float else cell.number // 10
        yield Slip(TENFOLD, f"{name} / 10", cell.edits(tenth))
        yield from _in_other_units(VALUE_UNIT, name, [cell])
        for column in cell.columns:
            columns[column].append(cell)
    for members, name in {tuple(members): name for name, members in columns.items()}.items():
        if len(members) > 1:
            yield from _in_other_units(COLUMN_UNIT, name, members)
    yield from _in_samples(document)


def _in_other_units(kind, name, members):
    """Both ways round: the right number under a wrong unit, and the reverse."""
    first = members[0]
    for other in KINDS.get(first.kind, ()):
        if convert(1, first.unit, other.name) != 1:
            relabelled = [e for c in members for e in c.edits(c.number, other.name)]
            yield Slip(kind, f"{name}: {first.unit} labelled {other.name}", relabelled)
            converted = [e for c in members for e in c.edits(convert(c.number, c.unit, other.name))]
            yield Slip(kind, f"{name}: {other.name} typed under {first.unit}", converted)


def _in_samples(document):
    """Each slip is made on one day and on every day, for one compound and for all."""
    groups = defaultdict(list)
    for day, event in enumerate(document.get("events", ())):
        for n, sample in enumerate(event.get("samples", ())):
            for when in (event["date"], "every day"):
                for what in (sample["compound"], "every compound"):
                    groups[f"{when}, {what}"].append((("events", day, "samples", n), sample))
    seen = set()
    for name, samples in groups.items():
        for slip in (*_swaps(name, samples), *_non_detects(name, samples)):
            if slip.edits and (signature := repr(slip.edits)) not in seen:
                seen.add(signature)
                yield slip


def _swaps(name, samples):
    locations = sorted({sample["location"] for _, sample in samples})
    moves = {f"{a} and {b} swapped": {a: b, b: a} for a, b in combinations(locations, 2)}
    zones = [location for location in locations if location.startswith("zone-")]
    moves["zones reversed"] = {a: b for a, b in zip(zones, zones[::-1], strict=True) if a != b}
    for words, move in moves.items():
        edits = [
            ((*p, "location"), move[s["location"]]) for p, s in samples if s["location"] in move
        ]
        yield Slip(SWAP, f"{name}: {words}", edits)


def _non_detects(name, samples):
    for location in sorted({sample["location"] for _, sample in samples}):
        paths = [p for p, s in samples if s["location"] == location and "value" in s]
        edits = [e for p in paths for e in (((*p, "value"), None), ((*p, "detected"), False))]
        yield Slip(NON_DETECT, f"{name}: {location} not detected", edits)
