"""Says in a sentence how another evaluation of the same study comes out."""

from dataclasses import dataclass

from forms_engine.core.results.result import Result
from forms_engine.core.values.value import Value
from measures.units import pretty

_MOST_FIGURES = 2


@dataclass(frozen=True, slots=True)
class Effect:
    words: str
    changes_verdict: bool = False
    fbio: float | None = None
    verdicts: tuple[str, ...] = ()
    has_result: bool = True


def effect_of(result: Result, other: Result, opening: str) -> Effect:
    """`opening` starts the sentence, and names what is different in the other."""
    if lack := lacking(result, other):
        stops = any(finding.level == "stop" for finding in other.findings)
        return Effect(f"{opening}, there is no result: {lack}.", stops, has_result=False)
    ours, theirs = _figures(result), _figures(other)
    differing = [label for label, shown in theirs.items() if ours.get(label) != shown]
    if result.fbio is not None and "fbio" in differing:
        differing = ["fbio"]
    parts = [
        f"{label} would be {theirs[label]}"
        + (f" instead of {ours[label]}" if label in ours else "")
        for label in differing[:_MOST_FIGURES]
    ]
    states = tuple(verdict.state for verdict in other.verdicts)
    turns = states != tuple(verdict.state for verdict in result.verdicts)
    turns |= _conclusions(result) != _conclusions(other)
    verdicts = _verdicts(other)
    words = f"{opening}, {' and '.join(parts) or 'the figures are the same'}."
    if verdicts and (turns or parts or verdicts != _verdicts(result)):
        words += f" The verdict would {'change to' if turns else 'remain'} {verdicts}."
    return Effect(words, turns, other.fbio.number if other.fbio else None, states)


def lacking(result: Result, other: Result) -> str:
    """Why the other evaluation falls short of the figures that this one has; nothing if it does not."""
    if _figures(other) and ("fbio" in _figures(other) or "fbio" not in _figures(result)):
        unknown = [f.value.state in ("missing", "barred") for f in other.figures]
        if sum(unknown) <= sum(f.value.state in ("missing", "barred") for f in result.figures):
            return ""
    barring = next((f for f in other.findings if f.level in ("error", "stop")), None)
    if barring:
        return f"the procedure stops (“{barring.message.split('. ')[0].rstrip('.')}”)"
    if not other.missing:
        return "it cannot be worked out"
    more = f", and {len(other.missing) - 1} more" if len(other.missing) > 1 else ""
    return f"it needs inputs that were not entered ({other.missing[0].label}{more})"


def _figures(result: Result) -> dict[str, str]:
    def shown(value: Value) -> str:
        return f"{result.shown(value)} {pretty(value.unit)}".strip()

    fbio = {"fbio": shown(result.fbio)} if result.fbio and result.fbio.known else {}
    return fbio | {f"“{f.label}”": shown(f.value) for f in result.figures if f.value.known}


def _conclusions(result: Result) -> list[bool]:
    """A mixing determination has no limit: its verdict is a yes or a no."""
    return [f.value.plain for f in result.figures if isinstance(f.value.plain, bool)]


def _verdicts(result: Result) -> str:
    return " and ".join(
        f"“{v.words}”"
        + (f" ({v.measure_shown} against {v.limit.shown_with_unit()})" * bool(v.measure_shown))
        for v in result.verdicts
    )
