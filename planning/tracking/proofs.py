"""Keeping a proof with the event that it proves, and finding those that stand."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import IO

from django.conf import settings
from django.dispatch import Signal
from django.utils import timezone
from django_scopes import scopes_disabled

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.network.models import EventKind as Kind
from planning.network.models import Request, RequestEvent
from planning.orders import wording
from planning.orders.timeline import Entry, Timeline
from planning.tables.errors import TableError

from . import pictures
from .models import Picture, Proof

ENDINGS = (Kind.DELIVERED, Kind.RETURNED)
# Under the carrier's lock, with the `request` that has been handed in and the `evidence`.
delivery_proved = Signal()


@dataclass(frozen=True, slots=True)
class Evidence:
    signed_by: str = ""
    findings: tuple[str, ...] = ()
    remarks: str = ""
    signature: bytes | None = None
    photos: tuple[bytes, ...] = ()

    def __bool__(self) -> bool:
        return self != Evidence()


@dataclass(frozen=True, slots=True)
class Receipt:
    """A proof as it crosses to a partner."""

    reference: str
    evidence: Evidence


def evidence(
    signed_by: str = "",
    findings: Sequence[str] = (),
    remarks: str = "",
    signature: IO[bytes] | None = None,
    photos: Sequence[IO[bytes]] = (),
) -> Evidence:
    """It takes a while, so call it with no lock held."""
    if len(photos) > pictures.MOST_PHOTOS:
        raise TableError.of(f"Send up to {pictures.MOST_PHOTOS} photos.", "photos")
    signed = pictures.signature(signature) if signature else None
    found = tuple(sorted(set(findings)))
    return Evidence(signed_by, found, remarks, signed, tuple(map(pictures.photo, photos)))


def keep(given: Evidence) -> Proof:
    proof = Proof.objects.create(
        signed_by=given.signed_by, findings=given.findings, remarks=given.remarks
    )
    for position, content in enumerate((given.signature, *given.photos)):
        if content:
            Picture.objects.create(
                proof=proof, position=position, is_signature=not position, content=content
            )
    return proof


@exclusive()
def attach(proof: Proof, event: RequestEvent) -> None:
    proof.event = event
    proof.save()
    if event.kind in ENDINGS and delivery_of(event.request.whole) == event:
        delivery_proved.send(Proof, request=event.request.whole, evidence=_for_a_partner(proof))


@exclusive()
def add(request: Request, given: Evidence) -> Proof:
    """For a delivery that was signed for elsewhere, such as on paper."""
    request.refresh_from_db()
    if (event := delivery_of(request)) is None:
        raise Refused(f"Order {request} {wording.state_of(request)}. Record its delivery first.")
    if not given:
        raise TableError.of("Give a name, a remark or a picture.")
    attach(proof := keep(given), event)
    return proof


def take_in(request: Request, given: Evidence) -> None:
    """From the partner that has delivered it, whose news of that came first."""
    if given and (event := delivery_of(request)):
        attach(keep(replace(given, photos=())), event)


def delivery_of(request: Request) -> RequestEvent | None:
    """For a split order, that of its last leg."""
    entry = Timeline.of([request, *request.legs][-1]).last(*ENDINGS)
    return entry.event if entry else None


def of_delivery(request: Request) -> list[Proof]:
    event = delivery_of(request)
    return list(Proof.objects.filter(event=event)) if event else []


def of_all_stops(request: Request) -> list[tuple[Entry, Proof]]:
    """Also of pickups and failed attempts, and of reports that were undone."""
    parts = Request.objects.filter(pk__in=[part.pk for part in (request, *request.legs)])
    if not (found := list(Proof.objects.filter(event__request__in=parts))):
        return []
    entries = {e.event.pk: e for own in Timeline.of_each(parts).values() for e in own.entries}
    return [(entries[proof.event_id], proof) for proof in found if proof.event_id]


@scopes_disabled()
def expire_photos() -> None:
    if days := settings.KEEP_PHOTOS_DAYS:
        old = Picture.objects.filter(created_at__lt=timezone.now() - timedelta(days=days))
        old.filter(is_signature=False, has_expired=False).update(content=b"", has_expired=True)


def _for_a_partner(proof: Proof) -> Evidence:
    """Photos stay here: they may show a vehicle, or other customers' goods."""
    signed = Picture.objects.filter(proof=proof, is_signature=True).first()
    signature = bytes(signed.content) if signed else None
    return Evidence(proof.signed_by, tuple(proof.findings), proof.remarks, signature)
