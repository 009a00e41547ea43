from dataclasses import dataclass, field


@dataclass(slots=True)
class Part:
    """A heading with what stands under it. `html` is safe markup; the rest is plain text."""

    heading: str
    html: str
    note: str = ""
    keep_together: bool = False


@dataclass(slots=True)
class Section:
    """An entry of the contents. One with a `chapter` stands under that heading."""

    title: str
    parts: list[Part] = field(default_factory=list)
    chapter: str = ""

    def add(self, heading: str, html: str, note: str = "", keep_together: bool = False) -> None:
        if html:
            self.parts.append(Part(heading, html, note, keep_together))
