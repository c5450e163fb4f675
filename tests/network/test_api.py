from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from planning.network.models import Request
from planning.runs.services import accept
from tests.support import DAY, case_file

URL = "/api/v1/requests/"
NEW = {"reference": "X", "origin": "BRE", "destination": "Hamburg"}


def test_a_request_is_created_changed_and_deleted(stocked):
    api = stocked.api()
    sent = NEW | {"ready": f"{DAY}T08:00", "weight_kg": 0.1, "skills": ["Chilled"]}
    created = api.post(URL, sent, format="json").json()
    assert (created["destination"], created["ready"]) == ("HH", f"{DAY}T07:00:00Z")
    assert (created["weight_kg"], created["skills"]) == ("0.100", ["chilled"])
    url = f"{URL}{created['id']}/"
    assert api.put(url, created, format="json").json() == created
    assert api.patch(url, {"pallets": 2}, format="json").json() == created | {"pallets": "2.000"}
    assert api.put(url, NEW, format="json").json()["weight_kg"] is None
    assert api.delete(url).status_code == 204
    assert api.get(url).status_code == 404


def test_errors_have_one_shape_and_name_the_field(stocked):
    api = stocked.api()
    for sent, field in [
        (NEW | {"weight_kg": -1}, "weight_kg"),
        (NEW | {"wieght_kg": 1}, "wieght_kg"),
        (NEW | {"customer": {"a": 1}}, "customer"),
        (NEW | {"reference": "0041"}, "reference"),
        ("text", None),
    ]:
        response = api.post(URL, sent, format="json")
        assert response.status_code == 400
        assert [error["field"] for error in response.json()["errors"]] == [field]
    assert api.get(f"{URL}?status=lost").json()["errors"][0]["field"] == "status"


def test_lists_page_and_filter(stocked):
    page = stocked.api().get(f"{URL}?search=bremen&page_size=2").json()
    assert (page["count"], len(page["results"])) == (5, 2)


def test_an_upload_can_be_previewed_and_reports_rows(owner):
    def send(kind, **options):
        file = SimpleUploadedFile("file.csv", case_file(kind))
        return owner.api().post(f"/api/v1/{kind}/upload/", {"file": file, **options}).json()

    assert send("locations", preview=True)["new"] == 10
    assert (13, "origin") in [(e.get("row"), e.get("field")) for e in send("requests")["errors"]]
    assert [send("locations")["new"], send("locations")["unchanged"]] == [10, 10]


def test_a_request_goes_from_planned_to_delivered_and_no_other_way(stocked, proposal):
    api, url = stocked.api(), f"{URL}{Request.objects.get(reference='0041').pk}/status/"
    assert api.post(url, {"status": "delivered"}).status_code == 409
    accept(proposal, stocked.user)
    api.post(url, {"status": "under_way", "at": f"{DAY}T08:00Z"})
    assert api.post(url, {"status": "delivered", "at": f"{DAY}T07:00Z"}).status_code == 409
    done = api.post(url, {"status": "delivered", "at": f"{DAY}T10:00Z"}).json()
    assert (done["status"], done["delivered_at"]) == ("delivered", f"{DAY}T10:00:00Z")


def test_the_schema_is_valid_and_complete(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    assert "/api/v1/runs/{id}/accept/" in (tmp_path / "schema.yaml").read_text()


def test_a_weekly_service_keeps_its_times_of_day_and_goes_with_its_network(stocked):
    api, lane = (
        stocked.api(),
        {"service": "N1", "origin": "BRE", "destination": "HH", "network": "Night"},
    )
    weekly = api.post(
        "/api/v1/timetable/",
        lane | {"departure": "22:40", "arrival": "01:05", "weekdays": "Mon-Fri"},
    ).json()
    assert api.put(f"/api/v1/timetable/{weekly['id']}/", weekly, format="json").json() == weekly
    assert (weekly["departure"], weekly["weekdays"]) == ("22:40:00", "12345")
    assert api.get("/api/v1/timetable/networks/").json() == [
        {"network": "Night", "services": 1, "places": 1}
    ]
    api.post("/api/v1/timetable/networks/delete/", {"network": "Night"})
    assert api.get("/api/v1/timetable/").json()["count"] == 0
