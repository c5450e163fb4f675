import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from planning.carriers.models import AuditEntry
from planning.network.models import Location, Request, Upload
from planning.runs.services import accept
from planning.tables.errors import TableError
from planning.tables.export import to_xlsx
from planning.uploads import importing
from planning.uploads.services import QUICK_BYTES
from tests.network.test_pages import confirm, upload
from tests.support import case_file, load, member, work

ODD = b"Nr;Von;Nach;Masse;Tag\n1;BRE;HH;2;03/04/2027"


def remap(browser, page, answers):
    form = page.context["form"]
    data = {field.name: answers.get(field.label, field.value() or "") for field in form}
    assert answers.keys() <= {field.label for field in form}
    return browser.post(page.request["PATH_INFO"], data | {"remap": ""}, follow=True)


def test_a_mapping_is_asked_for_applied_and_remembered_for_that_carrier(stocked, outsider):
    browser = stocked.browser()
    page = upload(browser, "requests", ODD)
    assert "Is “Nr” your reference?" in page.text
    columns = {"Read Nr as": "reference", "Read Masse as": "weight_kg", "Read Tag as": "due"}
    page = remap(browser, page, columns)
    question = "In “03/04/2027”, does the day or the month come first?"
    confirm(browser, remap(browser, page, {"Unit of Masse": "t", question: "day-first"}))

    page = upload(browser, "requests", ODD.replace(b"\n1;", b"\n2;"))
    assert "Is “Nr” your reference?" not in page.text
    confirm(browser, remap(browser, page, {question: "day-first"}))
    stored = Request.objects.filter(reference__in="12")
    assert [(request.weight_kg, request.due.month) for request in stored] == [(2000, 4)] * 2
    assert "Is “Nr” your reference?" in upload(outsider.browser(), "requests", ODD).text


def test_every_error_can_be_downloaded_as_text(stocked):
    rows = "".join(f"\n{number},BRE,HH,=bad" for number in range(300))
    page = upload(stocked.browser(), "requests", f"id,from,to,weight{rows}".encode())
    lines = stocked.browser().get(page.request["PATH_INFO"] + "errors.csv").text.splitlines()
    assert (len(page.context["faults"]), len(lines)) == (200, 301)


def test_new_places_are_shown_and_made_once_on_confirmation(stocked):
    browser = stocked.browser()
    content = b'id,from,to\nA,BRE,Kiel\nB,Kiel,"9.99, 53.55"'
    page = upload(browser, "requests", content)
    assert "look swapped" in page.text
    assert (len(page.context["map"]["data"][-1]["lat"]), Location.objects.count()) == (2, 10)

    confirm(browser, page)
    assert "0 new, 0 changed, 2 unchanged" in upload(browser, "requests", content).text
    assert Location.objects.count() == 12


def test_ids_that_a_spreadsheet_has_spoilt_update_their_requests(stocked):
    result = load(Request, "reference,origin,destination,pallets\n41.0,BRE,HH,9\n7.0,BRE,HH,1")
    assert result.summary == "1 new, 1 changed, 0 unchanged"
    assert Request.objects.get(reference="0041").pallets == 9


def test_work_that_is_committed_between_reading_and_storing_is_not_touched(stocked, proposal):
    preview = importing.preview(Request, case_file("requests").replace(b"1250.5", b"1"))
    accept(proposal, stocked.user)
    with pytest.raises(TableError, match="row 2, column reference: Order 0041 is planned"):
        importing.store(preview, "late.csv", None)


def test_two_carriers_with_the_same_codes_each_get_their_own(stocked, outsider):
    with outsider.scope:
        load(Location, case_file("locations"))
        load(Request, case_file("requests"))
        assert {r.origin.carrier for r in Request.objects.all()} == {outsider.carrier}
    assert Request.objects.count() == 12


def large_file():
    padding = "x" * 4000
    rows = "".join(f"\nR{n},BRE,HH,{padding}" for n in range(QUICK_BYTES // len(padding)))
    return f"reference,origin,destination,remark{rows}".encode()


def test_a_large_file_is_previewed_and_imported_by_runs(stocked):
    browser = stocked.browser()
    page = upload(browser, "requests", large_file())
    url = page.request["PATH_INFO"]
    assert "<progress" in page.text
    work()
    assert "262 new" in browser.get(url).text

    browser.post(url), browser.post(url)
    work()
    assert "is imported: 262 new" in browser.get(url, follow=True).text
    assert AuditEntry.objects.filter(action__contains="orders.csv").count() == 1


def send(member, content, **options):
    file = SimpleUploadedFile("file.csv", content)
    return member.api().post("/api/v1/requests/upload/", {"file": file, **options})


def test_the_api_names_the_answer_that_settles_a_file(stocked):
    content = b"id,from,to,due\n1,BRE,HH,03/04/2027"
    assert "read=dates=day-first or read=dates=month-first" in send(stocked, content).text
    assert send(stocked, content, read=["dates=month-first"]).json()["new"] == 1
    assert not Upload.objects.exists()


def test_the_api_hands_a_large_file_to_a_run(stocked):
    response = send(stocked, large_file())
    work()
    result = stocked.api().get(f"/api/v1/runs/{response.json()['id']}/").json()["result"]
    assert (response.status_code, result["is_imported"], result["new"]) == (202, True, 262)


def test_a_list_is_stored_whole_or_not_at_all(stocked):
    def bulk(*entries):
        return stocked.api().post("/api/v1/requests/bulk/", entries, format="json").json()

    good = (
        {"reference": "N", "origin": "BRE", "destination": "HH"},
        {"reference": "0041", "pallets": 1},
    )
    errors = bulk(*good, {"reference": "M", "origin": "BRE"})["errors"]
    assert [(error["row"], error["field"]) for error in errors] == [(3, "destination")]
    assert Request.objects.count() == 12
    assert bulk(*good).items() >= {"new": 1, "changed": 1}.items()


def test_the_operator_uploads_for_a_carrier_and_sees_nothing_else_of_it(stocked):
    operator = member("Host", "operator")
    operator.user.is_staff = operator.user.is_superuser = True
    operator.user.save()
    browser, base = operator.browser(), f"operator/{stocked.carrier.pk}/vehicles"
    assert base.replace("vehicles", "requests") in browser.get("/admin/carriers/carrier/").text
    theirs = upload(stocked.browser(), "vehicles", case_file("vehicles")).context["upload"]
    assert browser.get(f"/{base}/upload/{theirs.pk}/").status_code == 404

    page = upload(browser, base, b"name,start,count\n12 t box,BRE,7")
    assert [word in page.text for word in ("1 changed", "0.62", "5500", "reefer")] == [
        True,
        *[False] * 3,
    ]
    assert "is imported" in confirm(browser, page).text
    assert "operator@example.org" in stocked.browser().get(reverse("carriers:audit")).text


def test_the_preview_of_a_workbook_shows_which_sheet_was_taken(stocked):
    loads = [("reference", "origin", "destination"), ("New", "BRE", "HH")]
    page = upload(stocked.browser(), "requests", to_xlsx({"Notes": [("Hello",)], "Loads": loads}))
    assert [question.value() for question in page.context["form"].questions] == ["Loads"]


@pytest.mark.parametrize(
    ("table", "content"),
    [
        ("requests", "reference,origin,destination\n1,Works,Works"),
        ("requests", "reference,origin,destination,destination_street\n1,Depot,Depot,New Road 9"),
        ("requests", "reference,origin,destination,extra:Dock\nR1,Depot,Depot,4"),
        ("requests", "reference,weight_kg\nR1,5"),
        ("locations", "name,code,latitude,longitude\nDepot,X,53.1,8.9"),
    ],
)
def test_the_operators_preview_has_no_stored_name(owner, table, content):
    with owner.scope:
        load(
            Location,
            "code,name,latitude,longitude,street,contact\nHUSH1,Works,53,8,Hush Lane 1,Hush\n"
            "HUSH2,Works,54,9,,\nHUSH3,Depot,53,9,Hush Way 2,\nX,Hush Ltd,53,9,,Hush desk",
        )
        load(Request, "reference,origin,destination,extra:Gate\nR1,HUSH1,HUSH2,Hush gate")
    operator = member("Host", "operator")
    operator.user.is_staff = operator.user.is_superuser = True
    operator.user.save()
    page = upload(operator.browser(), f"operator/{owner.carrier.pk}/{table}", content.encode())
    assert page.context["report"] and "hush" not in page.text.lower()
