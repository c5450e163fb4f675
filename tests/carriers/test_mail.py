"""Against a real SMTP server."""

import socket

import pytest
from aiosmtpd.controller import Controller
from django.contrib.auth.models import User
from django.test import Client

from planning.carriers import mail


class Inbox:
    def __init__(self):
        self.mails, self.refused = [], set()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.refused:
            return f"550 {address} is unknown"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.mails.append((*envelope.rcpt_tos, envelope.content.decode()))
        return "250 OK"


@pytest.fixture
def inbox(settings, db):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]
    server = Controller(Inbox(), hostname="127.0.0.1", port=port)
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.SENDS_EMAIL = "127.0.0.1", port, True
    yield server.handler
    server.stop()


def status_page():
    operator = Client()
    operator.force_login(User.objects.get_or_create(username="operator", is_superuser=True)[0])
    return operator.get("/operator/status/").text


def ask_for_a_reset(address):
    page = Client().post("/password/reset/", {"email": address}, follow=True)
    return [str(message) for message in page.context["messages"]]


def test_a_refused_reset_is_shown_to_the_operator_alone_and_can_be_tried_again(owner, inbox):
    inbox.refused.add("owner@example.org")
    assert ask_for_a_reset("owner@example.org") == ask_for_a_reset("nobody@example.org")
    assert "None has gone out since" in status_page() and "owner@" not in status_page()

    inbox.refused.clear()
    ask_for_a_reset("owner@example.org"), ask_for_a_reset("owner@example.org")
    [(address, text)] = inbox.mails
    assert address == "owner@example.org" and "/password/reset/" in text
    assert "Mail has gone out since" in status_page()


def test_a_refused_invitation_says_so_and_shows_its_link(owner, inbox):
    inbox.refused.add("b@example.org")
    sent, refused = (
        owner.browser().post("/settings/members/", {"email": email, "role": "viewer"}).text
        for email in ("a@example.org", "b@example.org")
    )
    assert "on its way" in sent and "/join/" in inbox.mails[0][1]
    assert "could not be sent" in refused and "/join/" in refused


def test_one_refused_address_does_not_keep_the_mail_from_the_others(inbox):
    inbox.refused.add("a@example.org")
    assert not mail.send(["a@example.org", "b@example.org"], "Deadline", "Soon")
    assert [address for address, _ in inbox.mails] == ["b@example.org"]
