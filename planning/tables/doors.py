"""What a driver needs at one end of an order, for sheets, subcontractors and partners."""

from dataclasses import astuple, dataclass

from .addresses import Address
from .places import LocationRow
from .requests import RequestRow


@dataclass(frozen=True, slots=True)
class Door:
    street: str = ""
    postcode: str = ""
    town: str = ""
    state: str = ""
    country: str = ""
    contact: str = ""
    phone: str = ""
    notes: str = ""
    approximate: bool = False

    @property
    def address(self) -> Address:
        return Address(*astuple(self)[: len(Address._fields)])

    @property
    def line(self) -> str:
        return str(self.address)

    @property
    def cells(self) -> tuple[str, ...]:
        """Under `COLUMNS`."""
        return self.line, self.contact, self.phone, self.notes


COLUMNS = ("address", "contact", "phone", "notes")


def door_of(row: RequestRow, place: LocationRow, is_pickup: bool) -> Door:
    """The order's own contact goes before the location's."""
    contact, phone = (
        (row.pickup_contact, row.pickup_phone) if is_pickup else (row.contact, row.phone)
    )
    contact, phone = contact or place.contact, phone or place.phone
    return Door(*place.address, contact, phone, place.notes, place.approximate)
