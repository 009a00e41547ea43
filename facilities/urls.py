from django.urls import URLPattern, URLResolver, include, path

from facilities.views import (
    compounds,
    descriptions,
    events,
    facility,
    inlets,
    log,
    past_zones,
    people,
    sampling,
    unit_parts,
    units,
    zone_grid,
)

app_name = "facilities"

_event = [
    path("", events.page, name="event"),
    path("cells/", events.save, name="save_cells"),
    path("grid/", events.result_grid, name="result_grid"),
    path("results/", events.details, name="result_details"),
    path("results/<int:sample_id>/", events.edit_sample, name="edit_sample"),
    path("date/", events.edit_date, name="edit_event_date"),
    path("delete/", events.delete, name="delete_event"),
]

_unit: list[URLPattern | URLResolver] = [
    path("", units.overview, name="unit"),
    path("edit/", units.edit, name="edit_unit"),
    path("sampling/", sampling.edit, name="edit_sampling"),
    path("descriptions/", descriptions.edit, name="describe_unit"),
    path("delete/", units.delete, name="delete_unit"),
    path("place/", units.place, name="place"),
    path("zones/", zone_grid.describe, name="describe_zones"),
    path("zones/new/", unit_parts.edit_zone, name="add_zone"),
    path("zones/<int:zone_id>/", unit_parts.edit_zone, name="edit_zone"),
    path("zones/<int:zone_id>/move/", unit_parts.move_zone, name="move_zone"),
    path("zones/<int:zone_id>/delete/", unit_parts.delete_zone, name="delete_zone"),
    path("inlets/new/", inlets.edit, name="add_inlet"),
    path("inlets/<int:inlet_id>/", inlets.edit, name="edit_inlet"),
    path("inlets/<int:inlet_id>/delete/", inlets.delete, name="delete_inlet"),
    path("earlier-zones/<int:past_zone_id>/", past_zones.edit, name="edit_past_zone"),
    path("earlier-zones/<int:past_zone_id>/undo/", past_zones.undo, name="undo_zone_change"),
    path("streams/new/", unit_parts.edit_stream, name="add_stream"),
    path("streams/<int:stream_id>/", unit_parts.edit_stream, name="edit_stream"),
    path("streams/<int:stream_id>/delete/", unit_parts.delete_stream, name="delete_stream"),
    path("recoveries/new/", unit_parts.edit_recovery, name="add_recovery"),
    path("recoveries/<int:recovery_id>/", unit_parts.edit_recovery, name="edit_recovery"),
    path(
        "recoveries/<int:recovery_id>/delete/", unit_parts.delete_recovery, name="delete_recovery"
    ),
    path(
        "determinations/<int:determination_id>/retract/",
        unit_parts.retract_determination,
        name="retract_determination",
    ),
    path("events/", events.table, name="events"),
    path("events/new/", events.edit_date, name="add_event"),
    path("events/<int:event_id>/", include(_event)),
]

_facility: list[URLPattern | URLResolver] = [
    path("", facility.overview, name="facility"),
    path("edit/", facility.edit, name="edit"),
    path("compounds/", compounds.table, name="compounds"),
    path("compounds/edit/", compounds.edit, name="edit_compound"),
    path("compounds/<int:compound_id>/delete/", compounds.delete, name="delete_compound"),
    path("people/", people.members, name="people"),
    path("people/<int:user_id>/", people.roles, name="roles"),
    path("people/second-factor/", people.second_factor, name="second_factor"),
    path("log/", log.log, name="log"),
    path("log/check/", log.check, name="check_log"),
    path("units/new/", units.add, name="add_unit"),
    path("units/<int:unit_id>/", include(_unit)),
]

urlpatterns = [
    path("", facility.home, name="home"),
    path("facilities/new/", facility.add, name="add"),
    path("facilities/<int:facility_id>/", include(_facility)),
]
