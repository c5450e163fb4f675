import re

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from exchange import coalitions
from exchange.models import CoalitionInvitation
from planning.carriers.models import ApiToken, AuditEntry, Carrier, Invitation, Membership
from planning.carriers.services import add_member, find_invitation, invite, memberships_of
from planning.door_to_door import agreements
from planning.door_to_door.models import Agreement
from planning.network.models import Location
from tests.support import PASSWORD, member

NEW_ACCOUNT = {"email": "New@example.org", "password1": PASSWORD, "password2": PASSWORD}
NEW_CARRIER = {"name": "First Freight", "time_zone": "Europe/Paris", "currency": "EUR"}
SETUP = NEW_ACCOUNT | {f"carrier-{name}": value for name, value in NEW_CARRIER.items()}


def link_in(text, part):
    return re.search(rf"http://\w+(/{part}/[\w/-]+)", text)[1]


def invitation_link(owner, role="dispatcher", email="new@example.org"):
    page = owner.browser().post("/settings/members/", {"email": email, "role": role})
    return link_in(page.text, "join")


@pytest.fixture
def operator(db):
    client = Client()
    client.force_login(User.objects.create_superuser("operator"))
    return client


def test_the_first_visit_leads_to_the_operators_account_once(db):
    client = Client(headers={"host": "localhost"})
    assert client.get("/", follow=True).redirect_chain[-1][0] == "/setup/"
    assert "Start here" in client.post("/setup/", SETUP, follow=True).text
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
    browser.post(invitation_link(stocked, email="RIVAL@example.org"))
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
    assert "/static/icon." in page
    assert "Logins and lockouts" in page
    assert "Axes" not in page


@pytest.mark.parametrize("looks_at_a_page_first", [False, True])
def test_a_form_is_not_saved_to_the_carrier_that_is_left(owner, outsider, looks_at_a_page_first):
    guest = add_member(owner.carrier, outsider.user, "dispatcher")
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(outsider.user)
    page = browser.get("/locations/add/")
    assert page.context["request"].carrier == owner.carrier
    owner.browser().post(f"/settings/members/{guest.pk}/remove/")
    if looks_at_a_page_first:
        browser.get("/")

    form = {"code": "A", "latitude": 53, "longitude": 9}
    form["csrfmiddlewaretoken"] = str(page.context["csrf_token"])
    assert ["out of date" in browser.post("/locations/add/", form).text for _ in "ab"] == [True] * 2
    with outsider.scope:
        assert not Location.objects.exists()


@pytest.mark.parametrize("action", ["role", "remove"])
def test_links_of_every_kind_end_when_their_maker_steps_down(stocked, action):
    leaving = member("Example Freight", "leaving")
    coalition = coalitions.found("Alliance", "proportional", stocked.user)

    def links_by(who):
        secret = invite(f"friend.{who.user}", "owner", who.user)
        to_coalition = coalitions.invite(coalition, who.user)
        to_hand_over = agreements.propose(Location.objects.first(), who.user)
        return lambda: [
            bool(find_invitation(secret)),
            bool(coalitions.find_invitation(to_coalition)),
            bool(agreements.find_proposal(to_hand_over)),
        ]

    theirs, ours = links_by(leaving), links_by(stocked)
    url = f"/settings/members/{leaving.membership.pk}/{action}/"
    stocked.browser().post(url, {"role": "dispatcher"})
    assert (theirs(), ours()) == ([False] * 3, [True] * 3)


def test_a_removed_member_cannot_come_back_by_a_spare_invitation(owner, viewer):
    link = invitation_link(owner, "owner", "viewer@example.org")
    owner.browser().post(f"/settings/members/{viewer.membership.pk}/remove/")
    assert viewer.browser().post(link).status_code == 404


def test_a_second_invitation_replaces_the_first(owner):
    links = invitation_link(owner, "owner"), invitation_link(owner, "viewer", "NEW@example.org")
    assert [Client().get(link).status_code for link in links] == [404, 200]


def test_an_invitation_is_for_its_address_alone(owner, outsider):
    link = invitation_link(owner)
    assert "for another address" in outsider.browser().post(link).text
    assert "is for new@" in Client().post(link, NEW_ACCOUNT | {"email": "b@example.org"}).text
    assert Client().post(link, NEW_ACCOUNT).status_code == 302
    assert len(memberships_of(outsider.user)) == 1


def test_a_reload_makes_no_second_secret(stocked):
    coalition = coalitions.found("Alliance", "proportional", stocked.user)
    forms = [
        ("/settings/tokens/", {"name": "Orders"}, ApiToken),
        ("/settings/members/", {"email": "a@example.org", "role": "viewer"}, Invitation),
        (reverse("exchange:invite", args=[coalition.pk]), {}, CoalitionInvitation),
        (reverse("door_to_door:partners"), {"location": Location.objects.first().pk}, Agreement),
    ]
    browser = stocked.browser()
    for url, fields, model in forms:
        sent = fields | {"csrfmiddlewaretoken": "first showing"}
        browser.post(url, sent)
        first = model.objects.get()
        assert "sent this form already" in browser.post(url, sent, follow=True).text
        assert model.objects.get() == first
        assert browser.post(url, fields | {"csrfmiddlewaretoken": "second"}).status_code == 200


def edit_account(operator, user, **changes):
    fields = {"username": user.username, "email": user.email}
    fields |= {name: getattr(user, name) for name in ("is_active", "is_staff", "is_superuser")}
    return operator.post(f"/admin/auth/user/{user.pk}/change/", fields | changes)


@pytest.mark.parametrize("right", ["is_active", "is_staff", "is_superuser"])
def test_the_last_operator_stays(operator, right):
    user = User.objects.get()
    assert "last operator" in edit_account(operator, user, **{right: False}).text
    User.objects.create_superuser("second")
    assert edit_account(operator, user, **{right: False}).status_code == 302


@pytest.mark.parametrize("right", ["is_active", "is_superuser"])
def test_a_former_operators_invitations_end(operator, owner, right):
    former = User.objects.create_superuser("former")
    with owner.scope:
        secret = invite("friend@example.org", "owner", former)
    edit_account(operator, former, **{right: False})
    assert find_invitation(secret) is None


def test_an_address_is_one_account_in_any_case(operator, owner):
    new = {"password1": PASSWORD, "password2": PASSWORD, "usable_password": "true"}
    operator.post("/admin/auth/user/add/", new | {"username": "Made@Example.org"})
    made = User.objects.get(username="made@example.org", email="made@example.org")
    assert "already" in edit_account(operator, made, username="OWNER@example.org").text
    edit_account(operator, made, username="Renamed@Example.org")
    assert User.objects.get(username="renamed@example.org").email == "renamed@example.org"

    User.objects.create_user("Older@Example.org", password=PASSWORD)
    for name in ("older@example.org", "RENAMED@example.org"):
        assert Client().post("/login/", {"username": name, "password": PASSWORD}).status_code == 302


def test_a_reset_lifts_the_lockout(owner, mailoutbox):
    guess = {"username": "Owner@example.org", "password": "guess"}
    assert [Client().post("/login/", guess).status_code for _ in range(5)][-1] == 429
    Client().post("/password/reset/", {"email": "owner@example.org"})
    reset_through(link_in(mailoutbox[0].body, "password"))
    assert Client().post("/login/", guess).status_code == 200
