"""What is printed for the goods: a label for each pallet, with a barcode of its order."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from barcode import Code128
from django.db.models import QuerySet

from planning.network.models import Request
from planning.orders.consignments import chains_of

MOST_PIECES = 33  # A full trailer.
ID_PREFIX = "ID"
QUIET_ZONE = 10  # Modules.
# Longer ones make the bars too thin. The library drops a leading "99".
FITS_A_BARCODE = re.compile(r"(?!99)[!-~]([ -~]{0,30}[!-~])?")


class Barcode(NamedTuple):
    width: int
    path: str  # For SVG.


class Label(NamedTuple):
    request: Request
    legs: list[Request]
    piece: int
    pieces: int
    barcode: Barcode


def labels_of(requests: QuerySet[Request]) -> Iterator[Label]:
    chains = chains_of(requests.values("pk"))
    for request in requests.select_related("origin", "destination").order_by("reference"):
        pieces = min(MOST_PIECES, max(1, math.ceil(request.pallets or 1)))
        legs, bars = chains.get(request.pk, [request]), barcode_of(code_of(request))
        yield from (Label(request, legs, piece, pieces, bars) for piece in range(1, pieces + 1))


def code_of(request: Request) -> str:
    return (
        request.reference
        if FITS_A_BARCODE.fullmatch(request.reference)
        else f"{ID_PREFIX}{request.pk.hex}"
    )


def barcode_of(text: str) -> Barcode:
    modules = Code128(text).build()[0]
    bars = ((bar.start() + QUIET_ZONE, len(bar[0])) for bar in re.finditer("1+", modules))
    path = "".join(f"M{left} 0h{width}v1h-{width}z" for left, width in bars)
    return Barcode(len(modules) + 2 * QUIET_ZONE, path)
