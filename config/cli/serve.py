"""`groupage serve`: the web server and a worker on one machine."""

import argparse
import ipaddress
import os
import signal
import socket
import sys
from contextlib import nullcontext
from threading import Thread

from .arguments import Commands, between
from .manage import loading_for_good, set_up_django
from .supervisor import keep_roads_running, supervised_worker

THREADS = 24  # Most of them wait: for a lock, or for the answer to a VROOM call.


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("serve", help="start the web server and a worker")
    parser.add_argument("--demo", action="store_true", help="load fictional carriers")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on")
    parser.add_argument("--port", type=between(int, 0, 65535), default=8000, help="0: any free one")
    parser.add_argument("--no-worker", action="store_true", help="workers run elsewhere")
    parser.set_defaults(run=serve)


def serve(options: argparse.Namespace) -> int:
    import waitress

    if options.demo and os.environ.get("PUBLIC_URL"):
        sys.exit("The demo's passwords are public, so it does not run with a PUBLIC_URL.")
    listener = _listen(options.host, options.port, options.demo)
    os.environ["GROUPAGE_DEMO"] = str(options.demo)
    for number in (signal.SIGINT, signal.SIGTERM):  # A shell's background job ignores the first.
        signal.signal(number, signal.default_int_handler)
    try:
        logins = _prepare_database(options.demo)
        from config.wsgi import application

        with nullcontext() if options.no_worker else supervised_worker():
            # Django heeds a proxy's headers only if PUBLIC_URL says that there is one.
            server = waitress.create_server(
                application,
                sockets=[listener],
                threads=THREADS,
                clear_untrusted_proxy_headers=False,
            )
            Thread(target=_warm_up, daemon=True).start()
            keep_roads_running()
            _announce(listener, logins)
            server.run()
    except KeyboardInterrupt:
        pass
    return 0


def _listen(host: str, port: int, demo: bool) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
        if demo and not ipaddress.ip_address(address[0]).is_loopback:
            sys.exit("The demo's passwords are public, so it listens on this machine only.")
        return socket.create_server(address, family=family)
    except OSError as error:
        sys.exit(f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port.")


def _prepare_database(with_demo: bool) -> list[str]:
    set_up_django()
    from django.core.management import call_command

    from config import demo

    print("Preparing the database…", flush=True)
    call_command("migrate", verbosity=0, interactive=False)
    if with_demo:
        _draw_town()
        return demo.load()
    demo.lock_accounts()
    return []


def _draw_town() -> None:
    from django.conf import settings

    from config.demo import town
    from planning.maps.errors import MapError
    from planning.maps.store import Store

    try:
        town.add_to(Store(settings.MAPS_DIR))
    except MapError as error:
        print(f"The demo goes without streets. {error}", flush=True)


def _warm_up() -> None:
    """The first map would otherwise wait seconds for the list of towns and for Plotly."""
    from dashboards.figures.maps import base_map
    from planning.tables.gazetteer import nearest_town

    with loading_for_good():
        base_map([nearest_town(0, 0)]).to_json()


def _announce(listener: socket.socket, logins: list[str]) -> None:
    from django.conf import settings

    from planning.carriers.services import has_operator

    host, port = listener.getsockname()[:2]
    address = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    lines = ["", f"Groupage is running at {address}", f"Its data is in {settings.DATA_DIR}"]
    if logins:
        lines += ["", "Demo logins:", *(f"  {login}" for login in logins)]
    elif not has_operator():
        lines += ["", "Open that address to create the operator's account."]
    print(*lines, "", "Press Ctrl-C to stop.", sep="\n", flush=True)
