"""What a file gave, in few words. Both insist that nothing was left open."""


def _settled(parsed):
    assert not parsed.problems, parsed.problems
    assert not parsed.interview.open, [question.text for question in parsed.interview.open]


def results(parsed):
    _settled(parsed)
    return [
        " ".join(
            [
                f"{r.date:%m-%d} {r.location}",
                f"{r.value:g} {r.unit}" if r.detected else "ND",
                *([f"MDL {r.mdl}"] if r.mdl else []),
                *([f"RL {r.reporting_limit}"] if r.reporting_limit else []),
            ]
        )
        for r in parsed.results
    ]


def figures(parsed):
    _settled(parsed)
    return {
        f"{c.date:%m-%d} {c.name} {c.zone or ''}".strip(): str(c.value) for c in parsed.conditions
    }
