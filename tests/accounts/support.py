import csv
from decimal import Decimal

from planning.accounts.models import Charge
from planning.network.models import Account


def account(reference):
    return Account.objects.filter(request__reference=reference).first() or Account()


def costs(*references):
    return [account(reference).cost for reference in references]


def charges(reference):
    found = Charge.standing().filter(order__reference=reference)
    return sorted((charge.kind, charge.amount) for charge in found)


def amounts(*texts):
    return [text and Decimal(text) for text in texts]


def get(who, path, **query):
    reply = who.api().get(f"/api/v1/{path}/", query)
    assert reply.status_code == 200, reply.text
    return reply.json() if "json" in reply["Content-Type"] else rows_in(reply)


def rows_in(reply):
    return list(csv.DictReader(reply.content.decode("utf-8-sig").splitlines()))
