import pytest

from planning.maps.store import address_book
from planning.network.models import Location, Request
from planning.tables.addresses import Address
from planning.uploads import importing
from tests.support import load

pytestmark = pytest.mark.usefixtures("mapped")


def found(*parts, **named):
    return [
        (str(m.address), m.exactness, m.is_sure)
        for m in address_book().find(Address(*parts, **named))
    ]


@pytest.mark.parametrize(
    "address",
    [
        ("Hauptstraße 7", "", "Weststadt"),
        ("HAUPTSTR.7", "", "weststadt"),
        ("Haupt-Strasse Nr. 7", "D-11111"),
        ("Hauptsraße 7", "", "Weststatd"),
        ("Hauptstrae 7", "", "Weststadt"),
        ("7 Hauptstr, Weststadt",),
        ("Hauptstr. 7 11111 Weststadt",),
        ("Example Ltd, Hauptstr. 7", "", "Weststadt"),
        ("", "", "Hauptstr. 7, Weststadt, Germany"),
    ],
)
def test_an_address_is_found_however_it_is_written(address):
    assert found(*address) == [("Hauptstraße 7, 11111 Weststadt", "house", True)]


@pytest.mark.parametrize(
    ("street", "town", "expected", "exactness"),
    [
        ("Muellerweg 3 A", "Ostdorf", "Müllerweg 3a, 22222 Ostdorf", "house"),
        ("20 St. John St", "Ostdorf", "Saint John Street 20, Ostdorf", "house"),
        ("Hauptstr. 14", "Weststadt", "Hauptstraße 12-14, 11111 Weststadt", "house"),
        ("Hauptstr. 9", "Weststadt", "Hauptstraße 7, 11111 Weststadt", "neighbour"),
        ("Müllerweg 90", "Ostdorf", "Müllerweg, 22222 Ostdorf", "street"),
    ],
)
def test_a_match_says_how_exact_it_is(street, town, expected, exactness):
    assert found(street, town=town) == [(expected, exactness, True)]


@pytest.mark.parametrize(
    "address",
    [
        ("Hauptstr. 1",),
        ("Felxweg 5", "", "Ostdorf"),
        ("Hauptstr. 7", "22222", "Weststadt"),
        ("Millerweg 90", "", "Ostdorf"),
        ("Müllerweg 3a", "22222", "Elsewhere"),
    ],
)
def test_what_might_be_another_place_is_not_sure(address):
    assert {is_sure for *_, is_sure in found(*address)} == {False}


@pytest.mark.parametrize(
    "address",
    [
        ("Hauptstr. 7", "", "Berlin"),
        ("Hauptstr. 7, Berlin",),
        ("Zoo 1", "", "Ostdorf"),
        ("%' OR 1",),
        (", ,",),
    ],
)
def test_nothing_stands_in_for_what_the_map_lacks(address):
    assert found(*address) == []


def test_an_upload_shows_each_match_and_asks_about_a_doubtful_one(owner):
    header = "reference,origin,Delivery street,Delivery town\n"
    content = header + "\n".join(
        f'{reference},"Hauptstr. 7, Weststadt",{street},Ostdorf'
        for reference, street in (("A", "Müllerweg 90"), ("B", "Felxweg 5"))
    )
    with owner.scope:
        reading = importing.preview(Request, content.encode()).reading
        [question] = [question for question in reading.questions if not question.assumed]
        assert "(the middle of the street), which is approximate" in " ".join(reading.notes)
        answer = next(key for key, label in question.options.items() if "Felsweg" in label)
        importing.import_file(Request, "a.csv", content.encode(), None, {question.key: answer})
        places = sorted(Location.objects.values_list("longitude", "approximate"))
    assert places == [(8.005, False), (8.061, True), (8.082, False)]


def test_an_address_that_the_map_lacks_falls_back_to_its_town_with_a_question(owner):
    with owner.scope:
        reading = importing.preview(Location, b"code,street,town\nA,Hauptstr. 7,Berlin").reading
    assert "Shall it be placed at Berlin" in reading.faults[0].message


def test_an_approximate_place_gets_its_door_when_it_gets_a_street(owner):
    with owner.scope:
        load(Location, "code,street,town\nA,Müllerweg,Ostdorf")
        assert Location.objects.get().approximate
        load(Location, "code,street\nA,Feldweg 5")
        assert Location.objects.values_list("longitude", "approximate").get() == (8.075, False)


def test_a_form_and_a_program_are_told_the_matches(owner):
    page = owner.browser().get("/map/addresses/", {"street": "<b>Bol"}).text
    assert "&lt;b&gt;Bold&lt;/b&gt; Lane, 22222 Ostdorf" in page
    assert "<b>" not in page
    [match] = owner.api().get("/api/v1/addresses/", {"street": "Feldweg 5, Ostdorf"}).json()
    assert (match["longitude"], match["exactness"], match["is_sure"]) == (8.075, "house", True)
    body = {"code": "A", "street": "Feldweg 5", "town": "Ostdorf"}
    created = owner.api().post("/api/v1/locations/", body, format="json").json()
    assert "(the very house)" in " ".join(created["notices"])


def test_a_suggestion_keeps_a_house_number_that_the_map_lacks():
    [match, *_] = address_book().suggest("Hauptstr. 9", "Weststadt")
    assert (match.wanted, match.longitude) == ("Hauptstraße 9", 8.005)


def test_one_street_and_number_in_two_villages_are_two_places(owner):
    with owner.scope:
        load(Location, "code,street,town\nA,Hauptstr. 1,Weststadt")
        load(Request, "reference,origin,Delivery street,Delivery town\nR,A,Hauptstr. 1,Ostdorf")
        assert Request.objects.get().destination.longitude == 8.088
