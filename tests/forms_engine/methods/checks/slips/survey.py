"""How many planted slips are noticed, and how many sound variants draw a warning.

python -m tests.forms_engine.methods.checks.slips.survey [--seed N] [--slips N] [--variants N]
"""

import argparse
import json
import random
from collections import Counter
from dataclasses import dataclass, replace

from forms_engine.core.study.file import load_study
from forms_engine.methods.procedures import evaluate, evaluate_unchecked
from measures.errors import InputError
from tests.forms_engine.helpers import EXAMPLES
from tests.forms_engine.methods.checks.slips.planting import KINDS_OF_SLIP, all_slips, edited
from tests.forms_engine.methods.checks.slips.scatter import choices, scattered

# Conditions that a method itself sets, with their sources. A variant that draws one does fail it,
# and Fbio may not be silent. Any other finding on a sound variant is a false alarm.
METHOD_CONDITIONS = {
    "monod-not-confirmed": "Appendix E, III.D: 80 % of the data sets must pass",
    "negative-k1": "Appendix E, III.C: a negative constant may not be used",
    "negative-ks": "Appendix E, III.C: a negative constant may not be used",
    "exit-above-inlet": "Appendix C, III.B: KL would be negative, which Form III cannot take",
    "excursion-unexplained": "63.453(p): a logged value outside its range is an excursion",
    "test-of-other-days": "63.453(p)(2)(i): a test must coincide with its excursion",
    "remaining-differs": "Multiple zones, Form 1: line 23 must approximate line 13",
    "undetermined": "Multiple zones, IV.H: the samples must determine the fitted constants",
    "k1-uncertain": "Form XII as specified: a standard error over 25 %",
    "keq-not-constant": "Appendix C, III.D: the ratio of gas to liquid must be constant",
    "more-sets-recommended": "Thoroughly mixed, indicator test: the sets that the scatter asks for",
    "confirm-trend": "Thoroughly mixed, indicator test: a trend decides the method",
    "z-changes-verdict": "Thoroughly mixed, Form 8: its z value against Student's t",
    "step-unfinished": "Thoroughly mixed, Form 7: the curve must reach 95 % of the intercept",
}


@dataclass(frozen=True)
class Trial:
    example: str
    kind: str
    words: str
    raised: frozenset  # the codes of warnings, stops and errors that the example itself lacks

    def __str__(self):
        return f"{self.example}: {self.words} {' '.join(sorted(self.raised))}"


class Example:
    def __init__(self, path):
        self.name, self.text = path.stem, path.read_bytes()
        self.document = json.loads(self.text)
        self.result = evaluate(load_study(self.text))

    def with_edits(self, edits):
        return load_study(edited(self.text, edits))

    def raised(self, study):
        result = evaluate(study)
        known = {finding.key for finding in self.result.findings if finding.level != "note"}
        return frozenset(
            f.code for f in result.findings if f.level != "note" and f.key not in known
        )

    def is_flattered(self, result):
        """The result rises by 5 % against a limit, or 1 − fbio falls by a quarter."""
        before, after = _against_limits(self.result), _against_limits(result)
        if any(after.get(title, 0) >= 1.05 * ratio for title, ratio in before.items()):
            return True
        was, now = (r.fbio.number if r.fbio else None for r in (self.result, result))
        return None not in (was, now) and 1 - now <= 0.75 * (1 - was)


def _against_limits(result):
    numbers = ((v.title, v.measure.number, v.limit.number) for v in result.verdicts)
    return {title: measure / limit for title, measure, limit in numbers if measure and limit}


def examples():
    return [Example(path) for path in sorted(EXAMPLES.glob("*.json"))]


def sample_of_slips(example, seed, each):
    """Up to `each` slips of each kind, drawn from all that can be made in the example."""
    draw = random.Random(f"{seed} {example.name}")
    slips = list(all_slips(example.document, example.result))
    for kind in KINDS_OF_SLIP:
        of_kind = [slip for slip in slips if slip.kind == kind]
        yield from draw.sample(of_kind, min(each, len(of_kind)))


def flattering_slips(example, seed, each):
    """A slip that is refused or leaves no result flatters nobody, and so earns the checks no credit."""
    for slip in sample_of_slips(example, seed, each):
        try:
            study = example.with_edits(slip.edits)
        except InputError:
            continue
        if example.is_flattered(evaluate_unchecked(study)):
            yield Trial(example.name, slip.kind, slip.words, example.raised(study))


def sound_variants(example, seed, count):
    draw = random.Random(f"{seed} {example.name}")
    for number in range(count):
        edits = scattered(example.document, example.result, draw)
        if any(choices(example.result)):
            edits += choices(evaluate_unchecked(example.with_edits(edits)))
        study = example.with_edits(edits)
        yield Trial(example.name, "sound", f"variant {number}", example.raised(study))


def without_method_conditions(trials):
    return [replace(trial, raised=trial.raised.difference(METHOD_CONDITIONS)) for trial in trials]


def share_warned(trials):
    return sum(bool(trial.raised) for trial in trials) / len(trials)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=7)
    parser.add_argument("--slips", type=int, default=40, help="of each kind, in each example")
    parser.add_argument("--variants", type=int, default=20, help="of each example")
    options = parser.parse_args()
    slips, sound = [], []
    for example in examples():
        slips += flattering_slips(example, options.seed, options.slips)
        sound += sound_variants(example, options.seed, options.variants)
    for trial in slips:
        if not trial.raised:
            print("Missed:", trial)
    for (name, code), count in Counter((t.example, c) for t in sound for c in t.raised).items():
        print(f"Sound, but warned: {name}: {code}, {count} times")
    rows = {kind: [trial for trial in slips if trial.kind == kind] for kind in KINDS_OF_SLIP}
    rows["all flattering slips"] = slips
    rows["sound variants, false alarms"] = without_method_conditions(sound)
    rows["sound variants, with the methods' own conditions"] = sound
    for name, trials in rows.items():
        if trials:
            warned = sum(bool(trial.raised) for trial in trials)
            print(f"{name}: {warned} of {len(trials)} warned ({100 * share_warned(trials):.1f} %)")


if __name__ == "__main__":
    main()
