"""The demo's firms and customers are invented. The towns are real."""

import uuid
from dataclasses import dataclass

from planning.carriers.carrier import Work
from planning.carriers.services import DEMO_DOMAIN

DOMAIN = DEMO_DOMAIN
COALITION_ID = uuid.uuid5(uuid.NAMESPACE_DNS, f"coalition.{DOMAIN}")

TOWNS = {
    "HB": ("Bremen", 53.076, 8.807),
    "HH": ("Hamburg", 53.551, 9.993),
    "H": ("Hannover", 52.371, 9.733),
    "BHV": ("Bremerhaven", 53.554, 8.576),
    "OL": ("Oldenburg", 53.141, 8.215),
    "OS": ("Osnabrück", 52.273, 8.050),
    "VEC": ("Vechta", 52.729, 8.284),
    "CLP": ("Cloppenburg", 52.848, 8.047),
    "VER": ("Verden", 52.923, 9.235),
    "NI": ("Nienburg", 52.644, 9.217),
    "ROW": ("Rotenburg", 53.110, 9.404),
    "STD": ("Stade", 53.593, 9.476),
    "SOL": ("Soltau", 52.986, 9.843),
    "LG": ("Lüneburg", 53.251, 10.414),
    "UE": ("Uelzen", 52.965, 10.567),
    "CE": ("Celle", 52.623, 10.080),
    "HL": ("Lübeck", 53.869, 10.687),
    "NMS": ("Neumünster", 54.074, 9.982),
    "IZ": ("Itzehoe", 53.921, 9.515),
    "BS": ("Braunschweig", 52.266, 10.527),
    "WOB": ("Wolfsburg", 52.425, 10.782),
    "HI": ("Hildesheim", 52.151, 9.951),
    "MI": ("Minden", 52.290, 8.915),
    "BI": ("Bielefeld", 52.033, 8.533),
}

CUSTOMERS = (
    *("Gingerbread Bakery", "Seven Dwarfs Mining", "Glass Slipper Shoes", "Beanstalk Seeds"),
    *("Spindle & Straw Textiles", "Frog Prince Pumps", "Magic Porridge Foods", "Tin Soldier Toys"),
)


@dataclass(frozen=True, slots=True)
class Firm:
    login: str
    name: str
    home: tuple[str, ...]  # The depot first.
    away: tuple[str, ...]  # In the others' regions, where its trucks run half empty.
    wage: int

    @property
    def depot(self) -> str:
        return self.home[0]


FIRMS = (
    Firm(
        "donkey",
        "Demo Donkey Freight",
        home=("HB", "BHV", "OL", "VEC", "CLP", "VER", "ROW", "NI", "OS"),
        away=("HH", "STD", "LG", "H", "CE", "MI"),
        wage=31,
    ),
    Firm(
        "cat",
        "Demo Cat Cargo",
        home=("HH", "STD", "LG", "HL", "NMS", "IZ", "SOL", "UE", "ROW"),
        away=("HB", "BHV", "VER", "H", "CE", "WOB"),
        wage=33,
    ),
    Firm(
        "rooster",
        "Demo Rooster Haulage",
        home=("H", "CE", "BS", "WOB", "HI", "MI", "NI", "BI", "SOL"),
        away=("HB", "VER", "OS", "HH", "LG", "UE"),
        wage=30,
    ),
)
# They carry the first firm's air freight onward.
PARTNERS = {"stork": "Demo Stork Air", "hare": "Demo Hare Imports"}
COURIER, COURIER_NAME = "hedgehog", "Demo Hedgehog City Couriers"  # It is dispatched live.
GROUPAGE, GROUPAGE_NAME = "badger", "Demo Badger Groupage"  # It plans through hubs.


LOGINS = {
    COURIER: (COURIER_NAME, "A day in full swing, with three weeks of history and margins"),
    GROUPAGE: (GROUPAGE_NAME, "Three depots with night trunks"),
    FIRMS[0].login: (FIRMS[0].name, "Tomorrow's routes, the exchange, air freight and barges"),
}
KINDS_OF_WORK = {
    COURIER: [Work.ROUTES],
    GROUPAGE: [Work.ROUTES, Work.HUBS],
    **{firm.login: [Work.ROUTES, Work.EXCHANGE] for firm in FIRMS[1:]},
    **{login: [Work.DOOR_TO_DOOR] for login in PARTNERS},
}


def carrier_id(login: str) -> uuid.UUID:
    """An older demo's courier, which drove between real towns, stays as a carrier of its own."""
    name = "city.hedgehog" if login == COURIER else login
    return uuid.uuid5(uuid.NAMESPACE_DNS, f"{name}.{DOMAIN}")
