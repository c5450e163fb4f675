import re

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from planning.carriers.models import ApiToken, AuditEntry, Carrier, Invitation, Membership
from planning.carriers.services import add_member, memberships_of
from tests.support import PASSWORD

NEW_ACCOUNT = {"email": "New@example.org", "password1": PASSWORD, "password2": PASSWORD}
NEW_CARRIER = {"name": "First Freight", "time_zone": "Europe/Paris", "currency": "EUR"}
SETUP = NEW_ACCOUNT | {f"carrier-{name}": value for name, value in NEW_CARRIER.items()}


def link_in(text, part):
    return re.search(rf"http://\w+(/{part}/[\w/-]+)", text)[1]


def invitation_link(owner, role="dispatcher"):
    page = owner.browser().post("/settings/members/", {"email": "new@example.org", "role": role})
    return link_in(page.text, "join")


@pytest.fixture
def operator(db):
    client = Client()
    client.force_login(User.objects.create_superuser("operator"))
    return client


def test_the_first_visit_leads_to_the_operators_account_once(db):
    client = Client(headers={"host": "localhost"})
    assert client.get("/", follow=True).redirect_chain[-1][0] == "/setup/"
    assert "Three uploads" in client.post("/setup/", SETUP, follow=True).text
    user = User.objects.get(username="new@example.org", is_superuser=True)
    assert [(m.carrier.name, m.role) for m in memberships_of(user)] == [("First Freight", "owner")]
    assert client.get("/setup/").status_code == 404


@pytest.mark.parametrize(
    ("host", "address"), [("testserver", "127.0.0.1"), ("localhost", "192.0.2.1")]
)
def test_nobody_from_elsewhere_can_become_the_operator(db, host, address):
    response = Client(headers={"host": host}, REMOTE_ADDR=address).post("/setup/", SETUP)
    assert response.status_code == 403
    assert not User.objects.exists()


def test_an_invitation_works_once_and_gives_its_role(owner):
    link = invitation_link(owner, "viewer")
    assert "Welcome to Example Freight" in Client().post(link, NEW_ACCOUNT, follow=True).text
    assert [m.role for m in memberships_of(User.objects.get(email="new@example.org"))] == ["viewer"]
    assert Client().get(link).status_code == 404
    login = Client().post("/login/", {"username": "NEW@example.org", "password": PASSWORD})
    assert login["Location"] == "/"


def test_an_invitation_expires(owner):
    link = invitation_link(owner)
    with owner.scope:
        Invitation.objects.update(expires_at=timezone.now())
    assert Client().post(link, NEW_ACCOUNT).status_code == 404


def test_an_invitation_does_not_open_an_existing_account(owner, outsider):
    response = Client().post(invitation_link(owner), NEW_ACCOUNT | {"email": outsider.user.email})
    assert "There is an account with this e-mail" in response.text


def test_a_user_of_two_carriers_switches_between_them(stocked, outsider):
    browser = outsider.browser()
    browser.post(invitation_link(stocked))
    assert "0041" in browser.get("/requests/").text
    browser.post("/settings/switch/", {"carrier": outsider.carrier.pk})
    assert "0041" not in browser.get("/requests/").text


def test_a_form_opened_before_a_switch_is_not_saved_to_the_other_carrier(owner, outsider):
    add_member(outsider.carrier, owner.user, "owner")
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(owner.user)
    token = {"csrfmiddlewaretoken": str(browser.get("/locations/add/").context["csrf_token"])}
    browser.post("/settings/switch/", token | {"carrier": outsider.carrier.pk})
    assert "out of date" in browser.post("/locations/add/", token | {"code": "HAM"}).text


@pytest.mark.parametrize("action", ["role", "remove"])
def test_the_last_owner_stays(owner, action):
    url = f"/settings/members/{owner.membership.pk}/{action}/"
    assert "needs an owner" in owner.browser().post(url, {"role": "viewer"}, follow=True).text
    with owner.scope:
        assert Membership.objects.get().role == "owner"


def test_a_removed_member_loses_pages_and_tokens_at_once(owner, viewer):
    browser, api = viewer.browser(), viewer.api()
    owner.browser().post(f"/settings/members/{viewer.membership.pk}/remove/")
    assert browser.get("/requests/")["Location"] == "/settings/"
    assert api.get("/api/v1/requests/").status_code == 401


def test_a_token_is_shown_once_stored_hashed_and_revocable(owner):
    browser = owner.browser()
    secret = re.search(r"gp_[\w-]+", browser.post("/settings/tokens/", {"name": "ERP"}).text)[0]
    api = Client(headers={"authorization": f"Bearer {secret}"})
    assert api.get("/api/v1/requests/").status_code == 200
    with owner.scope:
        token = ApiToken.objects.values().get()
    assert secret not in str(token) + browser.get("/settings/tokens/").text
    browser.post(f"/settings/tokens/{token['id']}/revoke/")
    assert api.get("/api/v1/requests/").status_code == 401


def test_a_password_can_be_changed(owner):
    new = {"new_password1": "a quite other one", "new_password2": "a quite other one"}
    owner.browser().post("/settings/password/", new | {"old_password": PASSWORD})
    assert User.objects.get().check_password("a quite other one")


def reset_through(link):
    client = Client()
    new = {"new_password1": "a quite other one", "new_password2": "a quite other one"}
    client.post(client.get(link)["Location"], new)
    return User.objects.get(username="owner@example.org").check_password("a quite other one")


def test_a_password_is_reset_by_mail(owner, mailoutbox):
    Client().post("/password/reset/", {"email": owner.user.email})
    assert reset_through(link_in(mailoutbox[0].body, "password"))


def test_with_no_mail_the_operator_makes_a_reset_link_and_the_carrier_sees_that(owner, operator):
    assert "Ask its operator" in Client().get("/password/reset/").text
    action = {"action": "make_reset_links", "_selected_action": owner.user.pk}
    page = operator.post("/admin/auth/user/", action, follow=True)
    assert reset_through(link_in(page.text, "password"))
    with owner.scope:
        assert AuditEntry.objects.first().actor == "operator"


def test_the_operator_adds_a_carrier_and_invites_its_owner(operator):
    form = NEW_CARRIER | {"owner_email": "new@example.org"}
    page = operator.post("/admin/carriers/carrier/add/", form, follow=True)
    Client().post(link_in(page.text, "join"), NEW_ACCOUNT)
    [membership] = memberships_of(User.objects.get(email="new@example.org"))
    assert (membership.carrier, membership.role) == (Carrier.objects.get(), "owner")


def test_the_operator_s_pages_have_our_icon_and_no_library_s_name(operator):
    page = operator.get("/admin/").text
    assert "icon.svg" in page
    assert "Logins and lockouts" in page
    assert "Axes" not in page
