"""Form fields that hold a small table, into which a block can be pasted."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from facilities.inputs import read_number, read_quantity
from facilities.models.fields import check_number, check_quantity
from measures.compounds import Compound
from measures.numbers import exact
from measures.units import Quantity, choices

Row = tuple[str, ...]


class RowsWidget(forms.Widget):
    """Its value is a tuple of rows of text. A column is a heading and, maybe, its suggestions."""

    use_fieldset = True

    def __init__(self, columns: Mapping[str, Sequence[str]]) -> None:
        super().__init__()
        self.columns = columns

    def value_from_datadict(self, data: Any, files: Any, name: str) -> tuple[Row, ...]:
        columns = (data.getlist(f"{name}_{index}") for index in range(len(self.columns)))
        return tuple(zip_longest(*columns, fillvalue=""))

    def value_omitted_from_data(self, data: Any, files: Any, name: str) -> bool:
        return False

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        rows = list(value or ())
        rows += [("",) * len(self.columns)] * max(1, 3 - len(rows))
        cells = [zip(self.columns.items(), row, strict=True) for row in rows]
        context = {"name": name, "columns": self.columns, "rows": cells}
        return render_to_string("facilities/widgets/rows.html", context)


class RowsInput(forms.Field):
    def read_rows(self, rows: Sequence[Row]) -> list[Any]:
        read, errors = [], []
        for number, row in enumerate(rows, start=1):
            try:
                if any(text.strip() for text in row):
                    read.append(self.read_row(tuple(text.strip() for text in row)))
            except ValidationError as error:
                errors.append(f"Row {number}: {' '.join(error.messages)}")
        if errors:
            raise ValidationError(errors)
        return read

    def read_row(self, row: Row) -> Any:
        raise NotImplementedError


class ConcentrationsInput(RowsInput):
    """Cleans to {compound key: "12 mg/L"}."""

    def __init__(self, compounds: Mapping[str, Compound]) -> None:
        self.compounds = compounds
        columns = {
            "Compound": sorted(compound.name for compound in compounds.values()),
            "Concentration": [],
            "Unit": [name for name, _ in choices("concentration")],
        }
        super().__init__(
            label="Concentrations",
            help_text="Name each compound, or give its CAS number. You can paste a block from Excel.",
            required=False,
            widget=RowsWidget(columns),
        )

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        quantities = {key: Quantity.parse(text) for key, text in value.items()}
        return sorted(
            (self.compounds.get(key, Compound(key, key)).name, exact(each.number), each.unit)
            for key, each in quantities.items()
        )

    def to_python(self, value: Any) -> dict[str, str]:
        pairs = self.read_rows(value)
        keys = [key for key, _ in pairs]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise ValidationError(f"{self.compounds[twice[0]].name} is listed twice.")
        return dict(pairs)

    def read_row(self, row: Row) -> tuple[str, str]:
        name, number, unit = row
        if not name:
            raise ValidationError("Name the compound.")
        for compound in self.compounds.values():
            if name.casefold() in (compound.name.casefold(), compound.cas, compound.key):
                quantity = read_quantity(number, unit, "concentration")
                check_quantity(quantity, "concentration")
                return compound.key, str(quantity)
        raise ValidationError(f"“{name[:60]}” is not one of the facility's compounds.")


class SpikesInput(RowsInput):
    """Cleans to [{"spiked": ..., "unspiked": ..., "spike": ...}]."""

    COLUMNS = {
        "spiked": "Found in the spiked sample (µg)",
        "unspiked": "Found in the unspiked sample (µg)",
        "spike": "Spike added (µg)",
    }

    def __init__(self) -> None:
        widget = RowsWidget(dict.fromkeys(self.COLUMNS.values(), ()))
        super().__init__(label="Runs", required=False, widget=widget)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return [
            tuple("" if run.get(key) is None else exact(run[key]) for key in self.COLUMNS)
            for run in value
        ]

    def to_python(self, value: Any) -> list[dict[str, float | None]]:
        return self.read_rows(value)

    def read_row(self, row: Row) -> dict[str, float | None]:
        run = {
            key: read_number(text) if text else None
            for key, text in zip(self.COLUMNS, row, strict=True)
        }
        for key, mass in run.items():
            if mass is not None:
                check_number(mass, positive=key == "spike")
        return run
