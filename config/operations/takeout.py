"""All of one carrier's data, as a ZIP file."""

import zipfile
from tempfile import TemporaryFile
from typing import Any

import msgspec
from django.apps import apps
from django.contrib.auth.models import User
from django.http import FileResponse
from django.utils.text import slugify
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema

from planning.carriers.access import MemberRequest, requires
from planning.carriers.api import CarrierViewSet
from planning.carriers.models import Carrier, Membership, Private, Role
from planning.carriers.scoping import current_carrier
from planning.carriers.services import audit
from planning.network.models import Import, Request, Upload
from planning.records import exporting
from planning.records.kinds import KINDS
from planning.tracking.models import Picture

WITHHELD = {"carrier_id", "secret_digest", "secret"}


def everything(by: User) -> FileResponse:
    """Each table as it uploads, every stored row as a line of JSON, and the proofs' pictures."""
    audit(by, "Exported all of the carrier's data.")
    carrier, file = current_carrier(), TemporaryFile()  # noqa: SIM115  The response closes it.
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        about = Carrier.objects.filter(pk=carrier.pk).values().get()
        archive.writestr("carrier.json", msgspec.json.encode(about))
        for kind in KINDS:
            records = Request.orders() if kind.model is Request else kind.model.objects.all()
            table = exporting.export(kind.model, records, "csv")
            archive.writestr(f"{kind.plural}.csv", table.content)
        for model in apps.get_models():
            if issubclass(model, Private) and model not in (Upload, Import):
                names = [
                    f.attname for f in model._meta.concrete_fields if f.attname not in WITHHELD
                ]
                names = [name for name in names if (model, name) != (Picture, "content")]
                names += ["user__username"] * (model is Membership)
                # By its table, which stays when a model moves to another app.
                name = model._meta.db_table.removesuffix(f"_{model._meta.model_name}")
                path = f"rows/{name}.{model._meta.model_name}.jsonl"
                with archive.open(path, "w", force_zip64=True) as part:
                    for row in model.objects.values(*names).iterator(200):
                        part.write(msgspec.json.encode(row) + b"\n")
        for picture in Picture.objects.filter(has_expired=False).iterator(20):
            archive.writestr(f"pictures/{picture}", bytes(picture.content), zipfile.ZIP_STORED)
    file.seek(0)
    return FileResponse(
        file, as_attachment=True, filename=f"{slugify(carrier.name) or 'carrier'}.zip"
    )


@requires(Role.OWNER)
def takeout(request: MemberRequest) -> Any:
    return everything(request.user)


class TakeoutViewSet(CarrierViewSet):
    role_to_read = Role.OWNER

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def retrieve(self, request: object) -> FileResponse:
        """All of the carrier's data."""
        return everything(self.membership.user)
