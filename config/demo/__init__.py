"""Three fictional carriers, loaded through the importer like anyone's files."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction

from exchange.models import Coalition
from planning.carriers.models import Carrier, Role
from planning.carriers.scoping import carrier_scope
from planning.carriers.services import add_member
from planning.network.importing import import_file
from planning.network.models import Location, Record, Request, Vehicle
from planning.routes import days
from planning.tables.export import Grid, to_csv

from . import files
from .firms import COALITION_ID, DOMAIN, FIRMS, Firm

PASSWORD = "groupage-demo"


@transaction.atomic
def load() -> list[str]:
    """Add what is missing, so that there is always work for tomorrow. Returns the logins."""
    carriers = [_load_firm(firm) for firm in FIRMS]
    add_member(carriers[0], _account("viewer"), Role.VIEWER)
    _load_coalition(carriers)
    logins = [(firm.login, f"owner of {firm.name}") for firm in FIRMS]
    logins.append(("viewer", f"viewer of {FIRMS[0].name}"))
    return [f"{f'{login}@{DOMAIN}':28} password {PASSWORD}   {role}" for login, role in logins]


def lock_accounts() -> None:
    """Their password is public, so they work only while the demo is asked for."""
    User.objects.filter(username__endswith=f"@{DOMAIN}").update(is_active=False)


def _account(login: str) -> User:
    email = f"{login}@{DOMAIN}"
    user, is_new = User.objects.update_or_create(username=email, defaults={"is_active": True})
    if is_new:
        user.email = email
        user.set_password(PASSWORD)
        user.save()
    return user


def _load_firm(firm: Firm) -> Carrier:
    carrier, is_new = Carrier.objects.get_or_create(pk=firm.id, defaults={"name": firm.name})
    add_member(carrier, _account(firm.login), Role.OWNER)
    with carrier_scope(carrier):
        tomorrow = days.today() + timedelta(days=1)
        _import_missing(Location, files.locations(firm))
        if is_new:
            _import_missing(Vehicle, files.vehicles(firm))
        _import_missing(Request, files.requests(firm, tomorrow))
    return carrier


def _load_coalition(carriers: list[Carrier]) -> None:
    """The first carrier is the visitor's. The others answer by themselves."""
    details = {"name": "Demo Town Musicians", "currency": "EUR"}
    coalition, is_new = Coalition.objects.get_or_create(pk=COALITION_ID, defaults=details)
    for carrier in carriers if is_new else ():
        coalition.partners.create(carrier=carrier, autopilot=carrier != carriers[0])


def _import_missing(model: type[Record], grid: Grid) -> None:
    """Rows that exist stay as the visitor left them."""
    header, *rows = grid
    known = set(model.objects.values_list(model.table.key, flat=True))
    if missing := [row for row in rows if row[0] not in known]:
        import_file(model, f"demo-{model.table.name}.csv", to_csv([header, *missing]), by=None)
