"""A stand-in for OSRM on loopback, with its documented replies and default limits.

Roads cover the land north of 45° and are 1.5 times the straight line, driven at 72 km/h, and a
minute slower southwards. North of 60° lies an island that no road leads to.
"""

import json
import re
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from threading import Thread
from urllib.parse import parse_qsl

from planning.tables.globe import great_circle_km
from planning.travel.osrm import Spot


def legs(sources, destinations):
    """Metres and seconds."""
    rows = (great_circle_km(sources, destinations) * 1500).round(1).tolist()
    return [
        [
            (None, None)
            if (a.latitude > 60) != (b.latitude > 60)
            else (metres, round(metres / 20, 1) + 60 * (b.latitude < a.latitude))
            for b, metres in zip(destinations, row, strict=True)
        ]
        for a, row in zip(sources, rows, strict=True)
    ]


def answer(service, spots, options):
    if "radiuses" in options and len(options["radiuses"].split(";")) != len(spots):
        return {"code": "InvalidOptions"}
    if "radiuses" in options and any(spot.latitude < 45 for spot in spots):
        return {"code": "NoSegment"}
    if service == "nearest":
        return {"code": "Ok", "waypoints": [{"location": spots[0][::-1]}]}
    if service == "route":
        if len(spots) > 500:
            return {"code": "TooBig"}
        corners = [p for a, b in pairwise(spots) for p in (a[::-1], (a.longitude, b.latitude))]
        line = {"type": "LineString", "coordinates": [*corners, spots[-1][::-1]]}
        return {"code": "Ok", "routes": [{"geometry": line}]}
    sources, destinations = (
        [spots[int(at)] for at in options[name].split(";")] for name in ("sources", "destinations")
    )
    if len(sources) * len(destinations) > 10_000:
        return {"code": "TooBig"}
    table = legs(sources, destinations)
    distances, durations = ([[leg[at] for leg in row] for row in table] for at in (0, 1))
    return {"code": "Ok", "distances": distances, "durations": durations}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        service, path, query = re.fullmatch(r"/(\w+)/v1/driving/(.*)\?(.*)", self.path).groups()
        spots = [Spot(*map(float, pair.split(",")[::-1])) for pair in path.split(";")]
        self.server.asked.append((service, len(spots)))
        self.server.before_answering()
        reply = answer(service, spots, dict(parse_qsl(query)))
        status, body = self.server.broken or (
            200 if reply["code"] == "Ok" else 400,
            json.dumps(reply),
        )
        with suppress(ConnectionError):  # The client may have given up waiting.
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@contextmanager
def stand_in():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.broken, server.before_answering = [], None, lambda: None
        server.url = f"http://127.0.0.1:{server.server_port}"
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
