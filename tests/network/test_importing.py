"""Imports over time: what is remembered, what two people see, and taking one back."""

import pytest

from planning.carriers.errors import Refused
from planning.network.bulk import rows_of
from planning.network.models import Habit, Import, Location, Request, Service, Vehicle
from planning.records.kinds import KINDS
from planning.runs.services import accept
from planning.tables.errors import TableError
from planning.tables.export import to_csv
from planning.uploads import importing, undoing
from tests.network.test_pages import upload
from tests.network.test_uploads import send
from tests.support import CASES, DAY, load, member, planned

STOPS = b"Name,Street,City,Lat,Lng\nShop,Weg 1,Bremen,53.08,8.81\nBar,Weg 2,Bremen,53.06,8.79"


def press(browser, page, button=None, **answers):
    """Sends the preview's form as it stands, with the answers whose labels start so."""
    form, data = page.context["form"], {}
    for field in form:
        given = (answer for start, answer in answers.items() if field.label.startswith(start))
        data[field.name] = next(given, field.value() or "")
    data |= {"preview": form.preview} | ({button: ""} if button else {})
    return browser.post(page.request["PATH_INFO"], data, follow=True)


def test_answers_about_dates_and_values_are_not_carried_to_the_next_file(owner):
    def sent(name, *answers):
        return send(
            owner, (CASES / f"files/remembered-answers/{name}.csv").read_bytes(), read=answers
        )

    with owner.scope:
        load(Location, (CASES / "files/remembered-answers/locations.csv").read_bytes())
        assert sent("first", "dates=month-first").status_code == 200
        assert "does the day or the month come first" in sent("second").text
        sent("thursday", "value.due=2027-01-14")
        # As an earlier release stored it.
        Habit.objects.create(
            table_name="requests",
            titles=["From", "Order", "To"],
            answers={"value.due": "2027-01-14"},
        )
        sent("friday")
        assert [bool(Request.objects.get(reference=r).due) for r in ("THU", "FRI")] == [True, False]


def test_a_stop_list_is_numbered_from_a_depot_that_is_picked_once(stocked):
    browser = stocked.browser()
    page = upload(browser, "requests", STOPS)
    assert page.context["form"].values[0].field.choices[1][0] == "BRE"
    press(browser, press(browser, page, "remap", From="BRE"))

    assert "This very file was imported" in upload(browser, "requests", STOPS).text
    page = upload(browser, "requests", STOPS.replace(b"Bar", b"Pub"))
    assert "Rows with no depot get “BRE”" in page.text
    press(browser, page)
    ours = Request.objects.filter(reference__contains="-").order_by("reference")
    assert [(r.reference[-3:], r.origin.code, r.destination.name) for r in ours] == [
        *(
            ("001", "BRE", "Shop"),
            ("002", "BRE", "Bar"),
            ("003", "BRE", "Shop"),
            ("004", "BRE", "Pub"),
        )
    ]


def test_import_uses_the_mapping_that_is_on_the_screen(stocked):
    browser = stocked.browser()
    page = upload(browser, "requests", b"id,from,to,weight,Colour\nX,BRE,HH,2,Red")
    press(browser, page, **{"Unit of weight": "t", "Read Colour": "extra"})
    stored = Request.objects.get(reference="X")
    assert (stored.weight_kg, stored.extras) == (2000, {"Colour": "Red"})


def test_a_preview_that_another_window_has_changed_imports_nothing(stocked):
    browser = stocked.browser()
    page = upload(browser, "requests", b"id,from,to,weight\nX,BRE,HH,2")
    press(browser, page, "remap", **{"Unit of weight": "t"})
    assert "changed in another window" in press(browser, page).text
    assert not Request.objects.filter(reference="X").exists()


@pytest.mark.parametrize("reference", ["0041", "NEW"])
def test_of_two_uploads_at_once_the_second_is_shown_what_it_would_overwrite(stocked, reference):
    first, second = stocked.browser(), member("Example Freight", "colleague").browser()
    files = (f"id,from,to,pallets\n{reference},BRE,HH,{count}".encode() for count in (7, 9))
    pages = [
        upload(browser, "requests", file)
        for browser, file in zip((first, second), files, strict=True)
    ]
    press(first, pages[0])
    page = press(second, pages[1])
    assert "have changed since your preview" in page.text
    assert Request.objects.get(reference=reference).pallets == 7
    press(second, page)
    assert Request.objects.get(reference=reference).pallets == 9


def test_an_edit_between_reading_and_storing_is_not_overwritten(stocked):
    preview = importing.preview(Request, b"id,from,to,pallets\n0041,BRE,HH,9")
    load(Request, "id,from,to,customer\n0041,BRE,HH,Other")
    with pytest.raises(Refused, match="changed meanwhile: 0041"):
        importing.store(preview, "late.csv", None)


def test_the_sound_rows_are_imported_and_the_others_come_back_to_be_mended(stocked):
    browser = stocked.browser()
    content = b"Auftrag;Von;Nach;Gewicht\nX;BRE;HH;1,5\nY;Kiel;HH;schwer\nZ;BRE;HH;2,5"
    page = upload(browser, "requests", content)
    assert ">Import<" not in page.text.replace(" ", "")
    page = press(browser, press(browser, page, "remap", **{"What about": "skip"}))
    assert "2 new, 0 changed, 0 unchanged, 1 left out" in page.text
    assert not Location.objects.filter(code="Kiel").exists()

    rest = browser.get(page.request["PATH_INFO"] + "left-out.csv").content
    header, row = rest.decode("utf-8-sig").splitlines()
    assert header == "Auftrag;Von;Nach;Gewicht;errors"
    assert row.startswith("Y;Kiel;HH;schwer;Row 3. Gewicht: “schwer” is not a number")
    press(browser, upload(browser, "requests", rest.replace(b";schwer;", b";3;")))
    assert Request.objects.get(reference="Y").weight_kg == 3


def test_the_api_imports_the_sound_rows_only_when_asked(stocked):
    content = b"id,from,to,kg\nX,BRE,HH,1\nY,BRE,HH,=bad"
    assert send(stocked, content).json()["errors"][0]["title"] == "kg"
    reply = send(stocked, content, read=["faulty=skip"]).json()
    assert (reply["new"], reply["left_out"], reply["left_out_errors"][0]["row"]) == (1, 1, 3)
    assert "Y,BRE,HH,'=bad" in reply["left_out_csv"]


def test_undoing_an_import_leaves_everything_as_it_was(stocked):
    def everything():
        return [list(rows_of(model.objects.all())) for model in (Location, Request)]

    before = everything()
    content = "id,from,to,Delivery street,Delivery town,pallets,extra:Tag\n"
    result = importing.import_file(
        Request,
        "x.csv",
        f"{content}0041,BRE,HH,Weg 1,Hamburg,9,'=1\nX,BRE,Shop,Weg 2,Kiel,1,".encode(),
        None,
        {"new_places": "yes"},
    )
    assert everything()[0] != before[0]
    api, url = stocked.api(), f"/api/v1/imports/{result.entry.pk}/undo/"
    assert api.post(url).json()["undone_at"]
    assert everything() == before
    assert "undone already" in api.post(url).text


def test_an_import_of_any_table_can_be_undone(owner):
    with owner.scope:
        for kind in KINDS:
            load(kind.model, to_csv([kind.model.table.header, *kind.model.table.examples]))
        load(
            Service,
            "service,from,to,departure,arrival,network\n"
            "X7,HH,DEPOT,2027-01-14 09:30,2027-01-14 11:30,Extras",
        )
        for entry in Import.objects.all():
            undoing.undo(entry, None)
        assert [kind.plural for kind in KINDS if kind.model.objects.exists()] == []


def test_an_import_whose_rows_were_used_or_changed_stays(stocked):
    entry = Import.objects.get(table_name="requests")
    later = load(Request, "id,from,to,pallets\n0041,BRE,HH,5").entry
    with pytest.raises(Refused, match="changed since: 0041"):
        undoing.undo(entry, None)
    undoing.undo(later, None)
    accept(planned(stocked), stocked.user)
    for used in Import.objects.filter(undone_at=None):
        with pytest.raises(Refused, match="cannot be undone"):
            undoing.undo(used, None)
    assert (Request.objects.count(), Vehicle.objects.count()) == (12, 2)


def test_a_new_town_moves_an_approximate_position_and_never_an_exact_one(stocked):
    def town(code, name):
        importing.import_file(
            Location, "x", f"code,town\n{code},{name}".encode(), None, {"new_places": "yes"}
        )
        place = Location.objects.get(code=code)
        return round(place.latitude, 2), place.approximate

    assert town("HH", "Kiel") == (53.55, False)
    assert [town("X", "Kiel"), town("X", "Ulm")] == [(54.32, True), (48.4, True)]
    load(Location, "code,latitude,longitude,approximate\nX,48.5,10,yes")
    load(Location, "code,latitude,longitude\nX,,")
    assert town("X", "Kiel") == (48.5, False)


def test_a_code_that_differs_only_in_case_is_asked_about(stocked):
    with pytest.raises(TableError, match="“hh” differs from “HH” only in case"):
        load(Location, "code,lat,lon\nhh,53,10")
    same = importing.preview(Location, b"code,lat,lon\nhh,53,10", {"case.hh": "same"})
    assert same.summary == "0 new, 1 changed, 0 unchanged"


def test_a_call_with_no_preview_takes_a_town_nearby_and_asks_about_one_far_off(stocked):
    api, url = stocked.api(), "/api/v1/locations/"
    near = api.post(url, {"code": "K", "name": "Kiel", "notes": "Gate 2"}).json()
    assert (near["approximate"], near["notes"], len(near["notices"])) == (True, "Gate 2", 1)
    far = {"code": "W", "name": "Wagner"}
    assert "read=new_places=yes" in api.post(url, far).text
    assert api.post(f"{url}bulk/", [far], format="json").status_code == 400
    assert api.post(f"{url}?read=new_places=yes", far).status_code == 201


def test_extra_fields_are_kept_shown_searched_and_exported(stocked):
    load(Request, f"id,from,to,due,extra:Farbe,extra:<b>\nX,BRE,HH,{DAY},Grün,=1")
    load(Request, "id,from,to,extra:Tor\nX,BRE,HH,7")
    browser, request = stocked.browser(), Request.objects.get(reference="X")
    assert request.extras == {"Farbe": "Grün", "<b>": "=1", "Tor": "7"}
    assert "<dt>&lt;b&gt;</dt><dd>=1</dd>" in browser.get(request.get_absolute_url()).text
    assert stocked.api().get("/api/v1/requests/?search=GRUN").json()["count"] == 1
    for extension in ("csv", "xlsx"):
        export = browser.get(f"/requests/export.{extension}").content
        assert importing.preview(Request, export).unchanged == 13
    request.delete()
    assert [row.extras[0] for row in load(Request, export).new.values()] == [("<b>", "=1")]
