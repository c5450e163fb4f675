import logging

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from config.logs import Discreet
from planning.carriers.errors import Refused
from planning.routes.services import start_planning
from tests.server import groupage
from tests.support import DAY, PASSWORD


def log_in(password, name="owner@example.org", **headers):
    return Client().post("/login/", {"username": name, "password": password}, **headers).status_code


def test_guessing_locks_that_name_at_that_address_for_a_while(owner):
    guesses = [log_in("guess", name) for name in ["owner@example.org", "OWNER@example.org"] * 3]
    assert (guesses[3], guesses[4], log_in(PASSWORD)) == (200, 429, 429)
    assert log_in(PASSWORD, HTTP_X_FORWARDED_FOR="192.0.2.1") == 429
    assert log_in(PASSWORD, REMOTE_ADDR="192.0.2.1") == 302
    with time_machine.travel(timezone.now().timestamp() + 16 * 60):
        assert log_in(PASSWORD) == 302


def test_behind_a_proxy_the_address_is_the_one_that_it_adds(owner, settings):
    settings.IS_BEHIND_PROXY = True
    for number in range(5):
        log_in("guess", HTTP_X_FORWARDED_FOR=f"198.51.100.{number}, 192.0.2.1")
    assert log_in(PASSWORD, HTTP_X_FORWARDED_FOR="192.0.2.1") == 429
    assert log_in(PASSWORD, HTTP_X_FORWARDED_FOR="192.0.2.2") == 302


def test_the_api_is_throttled_by_member_and_minute(owner, outsider, settings):
    settings.API_CALLS_A_MINUTE = 2
    with time_machine.travel(1_800_000_010, tick=False) as clock:
        *allowed, refused = (owner.api().get("/api/v1/runs/") for _ in range(3))
        assert [response.status_code for response in allowed] == [200, 200]
        assert (refused.status_code, refused["Retry-After"], list(refused.json())) == (
            429,
            "50",
            ["errors"],
        )
        assert outsider.api().get("/api/v1/runs/").status_code == 200
        clock.shift(50)
        assert owner.api().get("/api/v1/runs/").status_code == 200


def test_one_carrier_cannot_fill_the_queue(stocked, settings):
    settings.MAX_ACTIVE_RUNS = 2
    start_planning(stocked.user, DAY), start_planning(stocked.user, DAY)
    with pytest.raises(Refused, match="2 runs waiting"):
        start_planning(stocked.user, DAY)


def test_pages_allow_no_script_or_frame_from_elsewhere(owner):
    policy = owner.browser().get("/")["Content-Security-Policy"].split("; ")
    assert {"default-src 'self'", "object-src 'none'", "frame-ancestors 'none'"} <= set(policy)
    assert not any(rule.startswith("script-src") for rule in policy)


def test_djangos_deployment_check_is_clean_behind_a_tls_proxy(tmp_path):
    arguments = "manage", "check", "--deploy", "--fail-level=WARNING"
    done = groupage(tmp_path, *arguments, PUBLIC_URL="https://freight.example")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("options", "settings"), [(["--host=192.0.2.1"], {}), ([], {"PUBLIC_URL": "https://a.example"})]
)
def test_the_demo_refuses_to_be_public(tmp_path, options, settings):
    assert (
        "passwords are public" in groupage(tmp_path, "serve", "--demo", *options, **settings).stderr
    )


def test_a_log_has_the_traceback_but_no_secret_and_no_figure():
    rate = str(0.62 + 0.0071)
    try:
        try:
            float(f"{rate} EUR")
        except ValueError as error:
            raise KeyError(rate) from error
    except KeyError as error:
        info = type(error), error, error.__traceback__
    text = "/join/SECRET/ /password/reset/MQ/SECRET-1/ gp_SECRET redis://user:SECRET@host"
    record = logging.LogRecord("django.request", logging.ERROR, "", 0, text, None, info)
    line = Discreet().format(record)

    assert [word in line for word in ("SECRET", rate)] == [False, False]
    assert all(word in line for word in ("ValueError", "KeyError", "test_security.py", "@host"))


@pytest.mark.parametrize("form", ["192.0.2.1:{}", "[2001:db8::1]:{}"])
def test_a_port_that_the_proxy_adds_makes_no_new_address(owner, settings, form):
    settings.IS_BEHIND_PROXY = True
    guesses = [log_in("guess", HTTP_X_FORWARDED_FOR=form.format(port)) for port in range(5)]
    assert guesses[-1] == 429
    assert log_in(PASSWORD, HTTP_X_FORWARDED_FOR="2001:db8::2") == 302
