from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import POSITIVE, Check, Line, Range, Table
from forms_engine.core.plots.plot import Plot, Series
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import points
from forms_engine.methods.zones.epa_tables import (
    DEFAULT_RATIO,
    RATIOS,
    TABLE_1,
    TABLE_3,
    TABLE_4,
    TABLE_4_INTERPRETATION,
    TANKS,
    exact_variance,
    in_words,
    stepped,
    variance_from_dispersion,
)

TABLE_RATIO = Range("between 0 and 4, the range of EPA's tables", 0, 4)


def _between_columns() -> str:
    spans = [f"r{r} + (r{r + 1} - r{r}) * (ratio - {r})" for r in RATIOS[:-1]]
    return (
        "".join(f"{span} if ratio <= {r} else " for r, span in enumerate(spans[:-1], 1)) + spans[-1]
    )


def _table_1_plot(sheet: Sheet) -> Plot | None:
    here = points([sheet["dispersion_number"]], [sheet["variance"]])
    series = (Series("EPA's Table 1", TABLE_1, "line"), Series("This unit", here))
    title, x_label = "Variance against dispersion number", "Dispersion number, D/uL"
    return Plot(title, x_label, "Dimensionless variance, σ²", series, log_x=True) if here else None


def _table_2_plot(sheet: Sheet) -> Plot | None:
    variance, tanks = sheet["variance"].number, sheet.column("tanks")
    if variance is None or not sheet["ratio"].known:
        return None
    series = (
        Series("EPA's Table 2", points(tanks, sheet.column("printed")), "joined"),
        Series("Exact model", points(tanks, sheet.column("exact")), "line"),
        Series("This unit", ((TANKS[0], variance), (TANKS[-1], variance)), "guide"),
    )
    return Plot(
        f"Variance of tanks in series at a recycle ratio of {sheet['ratio'].shown()}",
        "Number of tanks",
        "Dimensionless variance, σ²",
        series,
        x_ticks=tuple((n, str(n)) for n in TANKS),
    )


BY_DISPERSION = Form(
    ("mz-zones-dispersion",),
    "Zones by dispersion",
    (
        Line("dispersion_number", "Dispersion number, D/uL", valid=POSITIVE),
        Line(
            "variance",
            "Dimensionless variance, σ² (Table 1)",
            "",
            variance_from_dispersion("dispersion_number"),
        ),
        Line(
            "known_ratio",
            "Internal recycle ratio, if known",
            valid=TABLE_RATIO,
            needed=False,
            instead_of="the ratio of 3 that Table 3 assumes",
            help="The backflow between zones over the total flow: 2 to 4 with surface aerators. With it Table 2 applies. Without it Table 3 does, which assumes 3.",
        ),
        Line(
            "ratio",
            "Internal recycle (backmix) ratio",
            "",
            f"either(known_ratio, {DEFAULT_RATIO})",
            result=True,
        ),
        Line("table_rows", "Rows of Table 2", "", str(len(TANKS)), hidden=True),
        Line(
            "by_table_2",
            "Tanks by Table 2, between its rows",
            "",
            "1 if variance >= first.printed else 6 if variance == last.printed else interpolate(variance, col.printed, col.tanks)",
            when="present(known_ratio) and variance >= last.printed",
            section="Number of zones",
        ),
        Line(
            "by_table_3",
            "Zones by Table 3",
            "",
            stepped(TABLE_3[:-1], "dispersion_number", TABLE_3[-1][1]),
            when=f"not present(known_ratio) and dispersion_number > {TABLE_3[-1][0]}",
            help=f"Dispersion number {in_words(TABLE_3)}.",
            interpretation="On a boundary of Table 3 Fbio takes the larger number of zones.",
        ),
        Line(
            "by_table_4",
            "Zones by Table 4, past the end of the other table",
            "",
            stepped(TABLE_4, "variance", 10),
            when="not present(by_table_2) and not present(by_table_3)",
            help=f"σ² {in_words(TABLE_4)}; else 10.",
            interpretation="Tables 2 and 3 end at 6 zones. Past their end Fbio goes by the variance and Table 4, but never back to fewer than 6. "
            + TABLE_4_INTERPRETATION,
        ),
        Line(
            "zones",
            "Number of zones, rounded up",
            "",
            "max(by_table_4, 6) if present(by_table_4) else ceil(either(by_table_2, by_table_3))",
            result=True,
        ),
        Line(
            "exact_variance",
            "Exact σ² of that many backmixed tanks, for comparison",
            "",
            exact_variance("zones", "ratio"),
            interpretation="The printed tables decide. The exact model of backmixed tanks is shown beside them, and Table 2 lies within 0.04 of it.",
        ),
    ),
    table=Table(
        (
            Line("tanks", "Tanks", "", "row", hidden=True),
            *(
                Line(f"r{r}", f"Table 2, ratio {r}", "", f"printed_variance(tanks, {r})")
                for r in RATIOS
            ),
            Line("printed", "Table 2 at this ratio", "", _between_columns()),
            Line("exact", "Exact model", "", exact_variance("tanks", "ratio")),
        ),
        row_name="Tanks",
        after="ratio",
        counted_by="table_rows",
    ),
    basis="derived",
    source="Multiple zones document, section IV.C.2 and Tables 1 to 4",
    purpose="The number of equal backmixed tanks that spread a pulse as much as the unit's dispersion does.",
    checks=(
        Check(
            "note",
            "table-4-assumes-backmixing",
            "present(by_table_4) and ratio < 2",
            "The variance lies past the end of Table 2, and Table 4 assumes a recycle ratio of 2 to 4. At a ratio of {ratio} it errs towards more zones.",
            line="by_table_4",
        ),
    ),
    plots=(_table_1_plot, _table_2_plot),
)
