"""A facility, the people who work on it, and its own compounds."""

import datetime
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from facilities.models.base import Record, reference
from facilities.models.fields import QuantityField, above_zero, fraction, not_negative
from facilities.time_zones import known_time_zone
from measures.compounds import SOURCES, listed_compounds

compound_key = RegexValidator(r"\A[A-Za-z0-9-]+\Z", "Use only letters, digits and hyphens.")


class Facility(Record):
    LIMIT_OPTIONS = (
        ("s-percent", "Subpart S: 92 % reduction"),
        ("s-mass-bleached", "Subpart S: 10.2 lb/ton (5.1 kg/Mg) removed, with bleaching"),
        ("s-mass-unbleached", "Subpart S: 6.6 lb/ton (3.3 kg/Mg) removed, without bleaching"),
        ("s-mass-prorated", "Subpart S: mass removed, prorated for both kinds of pulp"),
        ("g-required", "Subpart G: required mass removal"),
        ("g-95", "Subpart G: 95 % mass removal"),
        ("permit", "Only the permit's minimum fbio"),
    )

    name = models.CharField(max_length=200)
    address = models.TextField(blank=True, max_length=500)
    permit = models.CharField("permit number", max_length=200, blank=True)
    agency = models.CharField("regulating agency", max_length=200, blank=True)
    made_up = models.BooleanField(
        "made-up data", default=False, help_text="Pages and reports say that this is an example."
    )
    non_detect_level = models.CharField(
        "a non-detect counts at",
        max_length=20,
        default="mdl",
        choices=[("mdl", "The method detection limit"), ("reporting_limit", "The reporting limit")],
        help_text="Whichever of the lab's limits is your minimum measurement level.",
    )
    option = models.CharField("rule and option", max_length=20, blank=True, choices=LIMIT_OPTIONS)
    minimum_fbio = models.FloatField(
        "permit's minimum fbio",
        null=True,
        blank=True,
        validators=[fraction],
        help_text="A fraction, such as 0.9. It applies as well as the rule's limit.",
    )
    permit_citation = models.CharField("permit condition", max_length=200, blank=True)
    bleached_pulp = QuantityField(kind="annual production", help_text="Oven-dried; for prorating.")
    unbleached_pulp = QuantityField(kind="annual production", help_text="Oven-dried.")
    date_convention = models.CharField(
        "dates in imported files",
        max_length=12,
        blank=True,
        choices=[
            ("month-first", "Month first: 03/04/2025 is March 4"),
            ("day-first", "Day first: 03/04/2025 is April 3"),
        ],
    )
    require_second_factor = models.BooleanField("require a second factor to sign", default=False)
    preferred_units = models.CharField(
        "units offered first",
        max_length=2,
        default="US",
        choices=[("US", "US customary"), ("SI", "SI")],
    )
    time_zone = models.CharField(max_length=60, blank=True, validators=[known_time_zone])
    # Who checked subpart S's factor 1.087 against the rule, named as they then were.
    factor_confirmed_by = models.CharField("factor 1.087 confirmed by", max_length=254, blank=True)
    factor_confirmed_on = models.DateField("factor 1.087 confirmed on", null=True, blank=True)

    class Meta:
        ordering = ("name", "pk")
        verbose_name_plural = "facilities"

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("facilities:facility", args=[self.pk])

    def owning_facility_id(self) -> int:
        return self.pk

    @property
    def clock(self) -> ZoneInfo:
        """The plant's time zone, which is UTC until one is chosen."""
        return ZoneInfo(self.time_zone or "UTC")

    def local(self, moment: datetime.datetime) -> datetime.datetime:
        return moment.astimezone(self.clock)

    @property
    def is_subpart_s(self) -> bool:
        return self.option.startswith("s-")

    def now(self) -> datetime.datetime:
        return self.local(timezone.now())

    def today(self) -> datetime.date:
        return self.now().date()

    def is_future(self, day: datetime.date) -> bool:
        """A plant with no time zone may be a day ahead of UTC."""
        return (day - self.today()).days > (0 if self.time_zone else 1)


class Role(models.TextChoices):
    PREPARER = "preparer", "Preparer"
    OFFICIAL = "official", "Signing official"
    VIEWER = "viewer", "Viewer"
    REVIEWER = "reviewer", "Regulator's reviewer"


class Membership(Record):
    """One role of one person. Change these through `facilities.people`."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role.choices)

    class Meta:
        verbose_name = "role"
        constraints = (
            models.UniqueConstraint(fields=["facility", "user", "role"], name="one_role_once"),
        )

    def __str__(self) -> str:
        return f"{self.get_role_display()}: {self.user.get_username()}"

    def clean(self) -> None:
        held = Membership.objects.filter(facility=self.facility_id, user=self.user_id)
        roles = {self.role, *held.exclude(pk=self.pk).values_list("role", flat=True)}
        if Role.REVIEWER in roles and len(roles) > 1:
            raise ValidationError("A reviewer cannot also hold a plant role at the same facility.")

    def owning_facility_id(self) -> int:
        return self.facility_id

    def part_of(self) -> str:
        return reference(Facility, self.facility_id)


class Compound(Record):
    """A compound that the table does not list, or the figures it leaves blank for one it does."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="compounds")
    key = models.CharField(max_length=60, validators=[compound_key])
    name = models.CharField(max_length=200)
    cas = models.CharField("CAS number", max_length=20, blank=True)
    henry_25c = models.FloatField(
        "Henry's constant at 25 °C", null=True, blank=True, validators=[not_negative]
    )
    henry_100c = models.FloatField(
        "Henry's constant at 100 °C", null=True, blank=True, validators=[not_negative]
    )
    dw = models.FloatField("diffusivity in water", null=True, blank=True, validators=[above_zero])
    da = models.FloatField("diffusivity in air", null=True, blank=True, validators=[above_zero])
    fr = models.FloatField("fraction removed, Fr", null=True, blank=True, validators=[fraction])
    fm = models.FloatField("fraction measured, Fm", null=True, blank=True, validators=[above_zero])
    table_36_list = models.PositiveSmallIntegerField(
        "Table 36 list", null=True, blank=True, choices=[(1, "List 1"), (2, "List 2")]
    )
    table_37_k1 = models.FloatField("Table 37 K1", null=True, blank=True, validators=[above_zero])
    source = models.CharField("source of these figures", max_length=500, blank=True)

    class Meta:
        ordering = ("name", "pk")
        constraints = (
            models.UniqueConstraint(fields=["facility", "key"], name="one_compound_per_key"),
        )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        listed = listed_compounds().get(self.key)
        errors = {
            figure: "The table lists this figure. To use another, override it on the form."
            for figure, value in self.figures().items()
            if listed and getattr(listed, figure) not in (None, value)
        }
        if errors:
            raise ValidationError(errors)

    def figures(self) -> dict[str, float]:
        return {name: value for name in SOURCES if (value := getattr(self, name)) is not None}

    def owning_facility_id(self) -> int:
        return self.facility_id
