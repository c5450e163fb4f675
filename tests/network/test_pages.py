import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planning.carriers.models import AuditEntry
from planning.network.bulk import rows_of
from planning.network.models import Location, Request, Vehicle
from planning.records.kinds import KINDS
from planning.runs.services import accept
from planning.tables.export import to_csv
from tests.support import DAY, case_file, load


def upload(browser, kind, content):
    file = SimpleUploadedFile("orders.csv", content)
    return browser.post(f"/{kind}/upload/", {"file": file}, follow=True)


def confirm(browser, preview):
    return browser.post(preview.request["PATH_INFO"], follow=True)


def test_nothing_is_stored_before_the_preview_is_confirmed(owner):
    browser = owner.browser()
    preview = upload(browser, "locations", case_file("locations"))
    assert "10 new, 0 changed" in preview.text
    with owner.scope:
        assert not Location.objects.exists()
        confirm(browser, preview)
        assert Location.objects.count() == 10
        assert "orders.csv" in AuditEntry.objects.first().action


def test_one_bad_row_keeps_the_whole_file_out(stocked):
    browser = stocked.browser()
    preview = upload(
        browser, "requests", b"reference,origin,destination\nA,BRE,HH\nB,BRE,Atlantis 7"
    )
    assert "There is no location “Atlantis 7”" in confirm(browser, preview).text
    assert Request.objects.count() == 12


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_templates_upload_and_exports_come_back_unchanged(owner, extension):
    browser = owner.browser()
    for kind in KINDS:
        template = browser.get(f"/{kind.plural}/template.{extension}").content
        assert "is imported" in confirm(browser, upload(browser, kind.plural, template)).text
        exported = browser.get(f"/{kind.plural}/export.{extension}").content
        assert "0 new, 0 changed" in upload(browser, kind.plural, exported).text


def test_clearing_one_cell_of_an_export_changes_only_that_value(stocked):
    before = {request.pk: request.to_row() for request in Request.with_places()}
    exported = stocked.browser().get("/requests/export.csv").content
    load(Request, exported.replace(b"1250.5", b""))
    [changed] = [r for r in Request.with_places() if r.to_row() != before[r.pk]]
    assert (changed.reference, changed.weight_kg, changed.pallets) == ("0041", None, 4)


def test_columns_that_a_file_lacks_keep_their_values(stocked):
    load(Vehicle, "name,start,count\n12 t box,BRE,5")
    vehicle = Vehicle.objects.get(name="12 t box")
    assert (vehicle.count, vehicle.capacity_kg) == (5, 5500)


def test_planned_work_is_safe_from_uploads_edits_and_deletion(stocked, proposal):
    accept(proposal, stocked.user)
    browser, request = stocked.browser(), Request.objects.get(reference="0041")
    assert load(Request, case_file("requests")).unchanged == 12
    for response in (
        upload(browser, "requests", case_file("requests").replace(b"1250.5", b"1")),
        browser.post(f"/requests/{request.pk}/edit/", {"weight_kg": 1}, follow=True),
        browser.post(f"/requests/{request.pk}/delete/", follow=True),
    ):
        assert "0041 is planned, so it cannot be changed" in response.text
    assert Request.objects.get(pk=request.pk).weight_kg == 1250.5


def test_a_request_is_added_edited_and_deleted(stocked):
    browser = stocked.browser()
    form = {"reference": "X", "origin": "BRE", "destination": "HH", "ready": f"{DAY}T08:00"}
    browser.post("/requests/add/", form)
    request = Request.objects.get(reference="X")
    assert request.ready.hour == 7
    assert f'value="{DAY} 08:00"' in browser.get(f"/requests/{request.pk}/edit/").text
    clash = browser.post(f"/requests/{request.pk}/edit/", form | {"reference": "0041"})
    assert clash.context["form"].errors == {"reference": ["You have “0041” already."]}
    browser.post(f"/requests/{request.pk}/edit/", form | {"pallets": "2"})
    assert Request.objects.get(reference="X").pallets == 2
    browser.post(f"/requests/{request.pk}/delete/")
    assert not Request.objects.filter(reference="X").exists()


def test_another_carriers_location_is_neither_offered_nor_taken(stocked, outsider):
    response = outsider.browser().post("/vehicles/add/", {"name": "Van", "start": "BRE"})
    assert "There is no location" in response.text
    assert "Bremen" not in response.text


def test_a_location_in_use_stays_and_says_why(stocked):
    hamburg = Location.objects.get(code="HH")
    page = stocked.browser().post(f"/locations/{hamburg.pk}/delete/", follow=True)
    assert "used by order 0041" in page.text


def test_the_list_searches_filters_and_sorts(stocked):
    def listed(query):
        table = stocked.browser().get(f"/requests/?{query}").context["table"]
        return [row.record.reference for row in table.paginated_rows]

    assert listed("search=celle&sort=reference") == ["0044", "0050"]
    assert listed("sort=-weight_kg")[0] == "0051"
    assert listed("status=planned") == listed("overdue=on") == listed("search=%25") == []


def test_rows_read_in_bulk_equal_those_of_single_records(owner):
    with owner.scope:
        for kind in KINDS:
            load(kind.model, to_csv([kind.model.table.header, *kind.model.table.examples]))
            assert list(rows_of(kind.model.objects.all())) == [
                r.to_row() for r in kind.model.objects.all()
            ]
