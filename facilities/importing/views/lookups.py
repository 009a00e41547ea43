from django.shortcuts import get_object_or_404

from facilities.importing.models import Upload
from facilities.models import Facility


def upload_of(facility: Facility, upload_id: int) -> Upload:
    uploads = Upload.objects.filter(unit__facility=facility).select_related("unit", "user")
    upload = get_object_or_404(uploads, pk=upload_id)
    upload.unit.facility = facility
    return upload
