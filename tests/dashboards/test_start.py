from planning.network.models import Location, Vehicle
from planning.records.forms import ANSWER
from planning.tables.inquiry import NEW_PLACES
from planning.tables.positioning import NEARBY

DEPOT = {"step": "Depot", "code": "DEPOT", "name": "Depot", "town": "Bremen"}
DEPOT[ANSWER + NEW_PLACES] = NEARBY


def test_a_step_that_is_sent_again_after_going_back_changes_nothing(owner):
    browser = owner.browser()
    assert "What do you drive?" in browser.post("/start/", DEPOT, follow=True).text
    again = browser.post("/start/", DEPOT | {"code": "OTHER"}, follow=True)
    assert "done already" in again.text and "What do you drive?" in again.text
    with owner.scope:
        assert ([place.code for place in Location.objects.all()], Vehicle.objects.count()) == (
            ["DEPOT"],
            0,
        )


def test_a_town_that_is_not_known_is_named_and_what_was_typed_is_kept(owner):
    reply = owner.browser().post("/start/", DEPOT | {"town": "Xqzzyville", "name": "Yard 7"})
    assert "errorlist" in reply.text and "Xqzzyville" in reply.text and "Yard 7" in reply.text


def test_the_guide_resumes_where_the_stored_data_ends(stocked):
    assert "Plan the routes" in stocked.browser().get("/start/").text


def test_the_guide_ends_at_the_sheets_of_the_accepted_plan(stocked, proposal):
    stocked.api().post(f"/api/v1/runs/{proposal.pk}/accept/")
    assert f"{proposal.pk}/sheets/" in stocked.browser().get("/start/").text
