"""What is to be invoiced, and exporting each line once."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import F, Max, Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from planning.carriers.downloads import download
from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.carriers.services import audit
from planning.fleet import days
from planning.formats import counted, money
from planning.network.models import Account, Customer, Request, RequestEvent, Status
from planning.tracking.models import Proof
from planning.tracking.proofs import ENDINGS

from . import ledger, wording
from .models import Export, InvoiceLine
from .pricing import INCIDENTS

MOST_LINES = 20_000  # Of one export.
HEADER = (
    *("invoice", "customer", "account", "date", "reference", "customer_reference", "kind"),
    *("description", "quantity", "amount", "currency", "working", "signed_by", "proof"),
)


class Choice(NamedTuple):
    """A correction belongs to no period, and goes with the next export for its customer."""

    customer: str | None = None
    since: date | None = None
    until: date | None = None


def unpriced() -> QuerySet[Request]:
    """The carrier's own orders that neither state a revenue nor have a rate."""
    found = Request.with_places().filter(parent=None, owner_name="", account__price_cents=None)
    return found.exclude(status=Status.CANCELLED).select_related("account")


def _accounts(choice: Choice) -> QuerySet[Account]:
    is_new = Q(billed_cents=None, ended_on__isnull=False, price_cents__isnull=False)
    is_new &= Q(ended_on__range=(choice.since or date.min, choice.until or date.max))
    is_new &= ~Q(price_cents=0)
    differs = ~Q(price_cents=F("billed_cents")) | ~Q(customer=F("billed_to"))
    is_changed = Q(differs, billed_cents__isnull=False, price_cents__isnull=False)
    is_undone = Q(billed_cents__isnull=False, ended_on=None)
    found = Account.objects.filter(is_new | is_changed | is_undone, request__owner_name="")
    if choice.customer is not None:
        found = found.filter(Q(customer=choice.customer) | Q(billed_to=choice.customer))
    return found


def lines_due(choice: Choice) -> list[InvoiceLine]:
    """Unsaved, by customer and day. Of more than `MOST_LINES` orders, the oldest."""
    found = (
        _accounts(choice)
        .order_by("ended_on", "request__reference")
        .annotate(
            reference=F("request__reference"),
            their_reference=F("request__customer_reference"),
            status=F("request__status"),
        )
    )
    lines = [line for account in found[:MOST_LINES] for line in _lines_of(account)]
    lines += (line for line in _of_deleted_orders() if choice.customer in (None, line.customer))
    numbers = dict(Customer.objects.values_list("name", "account"))
    signers = _signers({line.order_id for line in lines if line.order_id})
    for line in lines:
        line.account, line.has_proof = numbers.get(line.customer, ""), line.order_id in signers
        line.signed_by = signers.get(line.order_id, "")
    return sorted(lines, key=lambda line: (line.customer, line.day, line.reference))


def _lines_of(account: Any) -> Iterator[InvoiceLine]:
    def line(customer: str, cents: int, working: list[Any]) -> InvoiceLine:
        return InvoiceLine(
            order_id=account.request_id,
            customer=customer,
            day=account.ended_on or days.today(),
            reference=account.reference,
            customer_reference=account.their_reference,
            lane=account.lane,
            cents=cents,
            is_correction=account.billed_cents is not None,
            working=working,
        )

    billed = account.billed_cents or 0
    if billed and (account.customer != account.billed_to or not account.ended_on):
        yield line(account.billed_to, -billed, [])
        billed = 0
    if account.ended_on and account.price_cents != billed:
        yield line(
            account.customer, account.price_cents - billed, shown_lines(account, account.status)
        )


def shown_lines(account: Account, status: str) -> list[Any]:
    """A cancelled order pays for no freight."""
    is_cancelled = status == Status.CANCELLED
    return [line for line in account.working if not is_cancelled or line["part"] in INCIDENTS]


def _of_deleted_orders() -> Iterator[InvoiceLine]:
    gone = InvoiceLine.objects.filter(order=None).order_by().values("customer", "reference")
    for row in gone.annotate(total=Sum("cents"), way=Max("lane")).exclude(total=0):
        what = {"customer": row["customer"], "reference": row["reference"], "lane": row["way"]}
        yield InvoiceLine(**what, day=days.today(), cents=-row["total"], is_correction=True)


def _signers(orders: set[UUID]) -> dict[UUID | None, str]:
    """For those with a proof of delivery that stands."""
    found: dict[UUID | None, str] = {}
    for ids in ledger.batches(orders):
        legs = Request.objects.filter(parent__in=ids).order_by("position")
        last = {pk: pk for pk in ids} | dict(legs.values_list("parent", "pk"))
        order_of = {leg: order for order, leg in last.items()}
        proofs = Proof.objects.filter(event__request__in=order_of, event__kind__in=ENDINGS)
        corrected = RequestEvent.objects.filter(request__in=order_of, data__is_undone=True)
        standing = proofs.exclude(event__number__in=corrected.values("corrects"))
        for request, name in standing.values_list("event__request", "signed_by"):
            found[order_of[request]] = name or found.get(order_of[request], "")
    return found


def fingerprint(lines: Sequence[InvoiceLine]) -> str:
    facts = [(line.customer, line.reference, line.cents) for line in lines]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


@exclusive()
def export(choice: Choice, by: User, seen: str = "") -> Export:
    """With the fingerprint of what was `seen`, only if that is still what is due."""
    if not (lines := lines_due(choice)):
        raise Refused("There is nothing to invoice for that customer and period.")
    if seen and seen != fingerprint(lines):
        raise Refused("The lines have changed since you looked at them. Look again, and export.")
    done = Export.objects.create(
        number=(Export.objects.aggregate(last=Max("number"))["last"] or 0) + 1,
        by=by.username,
        line_count=len(lines),
        cents=sum(line.cents for line in lines),
        currency=current_carrier().currency,
    )
    for line in lines:
        line.export, line.carrier_id = done, done.carrier_id
    InvoiceLine.objects.bulk_create(lines, 500)
    for ids in ledger.batches({line.order_id for line in lines if line.order_id}):
        accounts = Account.objects.filter(request__in=ids)
        accounts.filter(ended_on=None).update(billed_cents=None, billed_to="")
        accounts.exclude(ended_on=None).update(
            billed_cents=F("price_cents"), billed_to=F("customer")
        )
    audit(by, f"Exported {counted(len(lines), 'invoice line')} as export {done.number}.")
    return done


def file_of(done: Export, extension: str, request: HttpRequest) -> HttpResponse:
    """A row for each line. The lines of one customer share a number in the column `invoice`."""
    lines, rows = InvoiceLine.objects.filter(export=done), []
    for number, (_, own) in enumerate(groupby(lines, lambda line: line.customer), 1):
        for line in own:
            proof = (
                line.has_proof and line.order_id and reverse("tracking:proof", args=[line.order_id])
            )
            working = (
                f"{w['text']} = {money(w['amount'])}" if w["amount"] else w["text"]
                for w in wording.working(line.working)
            )
            rows.append(
                (
                    *(
                        f"{done.number}-{number}",
                        line.customer,
                        line.account,
                        line.day,
                        line.reference,
                    ),
                    *(line.customer_reference, "correction" if line.is_correction else "order"),
                    *(f"{line.reference}: {line.lane}", 1, line.amount, done.currency),
                    *(
                        "; ".join(working),
                        line.signed_by,
                        request.build_absolute_uri(proof) if proof else "",
                    ),
                )
            )
    return download(f"invoice-lines-{done.number}", extension, {"lines": [HEADER, *rows]})
