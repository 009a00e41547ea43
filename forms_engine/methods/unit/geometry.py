"""The size of zones and of the whole unit, from the record."""

from forms_engine.core.results.book import Book
from forms_engine.core.values.value import Value, constant


def number_of_zones(book: Book) -> Value:
    return constant(len(book.zones), label="Number of zones", note="From the unit's record.")


def zone_volume(book: Book, zone: int) -> Value:
    record = book.record
    if book.study.unit.zones[zone - 1].volume is not None:
        return record.zone(zone, "volume")
    return book.once(
        ("volume", zone),
        lambda: book.calc(
            f"Volume, zone {zone}",
            "m3",
            "area * depth",
            area=record.zone(zone, "area"),
            depth=record.zone(zone, "depth"),
        ),
    )


def zone_areas(book: Book) -> list[Value]:
    return [book.record.zone(zone, "area") for zone in book.zones]


def unit_volume(book: Book) -> Value:
    volumes = [zone_volume(book, zone) for zone in book.zones]
    return book.once(
        "volume", lambda: book.calc("Volume of the unit", "m3", "total(volumes)", volumes=volumes)
    )


def unit_area(book: Book) -> Value:
    return book.once(
        "area",
        lambda: book.calc("Surface area of the unit", "m2", "total(areas)", areas=zone_areas(book)),
    )


def unit_depth(book: Book) -> Value:
    depths = [book.record.zone(zone, "depth") for zone in book.zones]
    return book.once("depth", lambda: area_weighted(book, "Average depth of the unit", depths))


def area_weighted(book: Book, label: str, by_zone: list[Value]) -> Value:
    if len(by_zone) == 1:
        return by_zone[0]
    text = "sumproduct(areas, values) / total(areas)"
    return book.calc(label, by_zone[0].unit, text, areas=zone_areas(book), values=by_zone)
