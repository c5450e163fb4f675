"""Fictional carriers, loaded through the importer like anyone's files."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from exchange.models import Coalition
from planning.carriers.models import Carrier, Role
from planning.carriers.scoping import carrier_scope
from planning.carriers.services import add_member
from planning.fleet import days
from planning.maps import store
from planning.network.models import Holiday, Location, Request, StandingOrder, Vehicle
from planning.runs.broker import send_after_commit

from . import (
    accounts,
    consolidation,
    dispatch,
    door_to_door,
    express,
    files,
    groupage,
    paper_example,
)
from .firms import (
    COALITION_ID,
    COURIER,
    COURIER_NAME,
    DOMAIN,
    FIRMS,
    GROUPAGE,
    GROUPAGE_NAME,
    KINDS_OF_WORK,
    PARTNERS,
    Firm,
    carrier_id,
)
from .loading import import_rows

PASSWORD = "groupage-demo"
BRING_TO_LIFE = "demo.bring_to_life"


@transaction.atomic
def load() -> list[str]:
    """Add what is missing, so that there is always work for tomorrow. Returns the logins."""
    carriers = [_load_firm(firm) for firm in FIRMS]
    add_member(carriers[0], _account("viewer"), Role.VIEWER)
    _load_coalition(carriers)
    (airline, is_new), (importer, _) = (_carrier(*partner) for partner in PARTNERS.items())
    door_to_door.load(carriers[0], airline, importer, is_new)
    with carrier_scope(carriers[0]):
        import_rows(Location, files.far_location())
        import_rows(Request, files.long_haul(FIRMS[0], days.today() + timedelta(days=3)))
        paper_example.load(days.today())
        express.load(days.today(), is_new)
        consolidation.load(days.today())
    courier, _ = _carrier(COURIER, COURIER_NAME)
    with carrier_scope(courier):
        dispatch.load()
    send_after_commit(BRING_TO_LIFE, courier.pk)
    haulier, is_new = _carrier(GROUPAGE, GROUPAGE_NAME)
    with carrier_scope(haulier):
        accounts.load_prices(0.6)
        groupage.load(days.today() + timedelta(days=1), is_new)
    owners = {COURIER: COURIER_NAME, GROUPAGE: GROUPAGE_NAME}
    owners |= {firm.login: firm.name for firm in FIRMS} | PARTNERS
    logins = [(login, f"owner of {name}") for login, name in owners.items()]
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


def _carrier(login: str, name: str) -> tuple[Carrier, bool]:
    details = {"name": name, "kinds_of_work": KINDS_OF_WORK.get(login, [])}
    carrier, is_new = Carrier.objects.get_or_create(pk=carrier_id(login), defaults=details)
    if not settings.OSRM_URL and (found := store.in_use()):
        # The made-up town has roads for the courier alone, and a real map for all others.
        carrier.uses_roads = (login == COURIER) == found.is_made_up
        carrier.save()
    add_member(carrier, _account(login), Role.OWNER)
    return carrier, is_new


def _load_firm(firm: Firm) -> Carrier:
    carrier, is_new = _carrier(firm.login, firm.name)
    with carrier_scope(carrier):
        tomorrow = days.today() + timedelta(days=1)
        import_rows(Location, files.locations(firm))
        if is_new:
            accounts.load_prices()
            import_rows(Vehicle, files.vehicles(firm))
            import_rows(Holiday, files.holidays(tomorrow.year))
            import_rows(StandingOrder, files.standing_orders(firm, tomorrow + timedelta(days=2)))
        import_rows(Request, files.requests(firm, tomorrow))
    return carrier


def _load_coalition(carriers: list[Carrier]) -> None:
    """The first carrier is the visitor's. The others answer by themselves."""
    details = {"name": "Demo Town Musicians", "currency": "EUR"}
    coalition, is_new = Coalition.objects.get_or_create(pk=COALITION_ID, defaults=details)
    for carrier in carriers if is_new else ():
        coalition.partners.create(
            carrier=carrier, autopilot=carrier != carriers[0], allows_trials=True
        )
