"""An installation of real processes on PostgreSQL and a broker, for a test to use and to break."""

import json
import subprocess
from contextlib import ExitStack, suppress
from uuid import uuid4

import psycopg
from kombu import Connection

from exchange.remote.portal import Portal
from tests.server import environment_for, in_shell, serving, until
from tests.support import GROUPAGE, NEXT_DAY

PREPARE = """
import json
from django.core.management import call_command
call_command("migrate", verbosity=0)
from tests.exchange.support import neighbours
from tests.support import create_token, member
_, *partners = neighbours(member("Western Example", "west"))
tokens = []
for who in partners:
    with who.scope:
        tokens.append(create_token(who.membership, "Tests"))
print(json.dumps(tokens, separators=",:"))
"""


class Site(ExitStack):
    def __init__(self, folder, database, broker, tokens=()):
        super().__init__()
        self.folder, self.database, self.tokens = folder, database, tokens
        self.settings = {
            "DATABASE_URL": database,
            "BROKER_URL": broker,
            "BROKER_QUEUE": f"groupage-test-{uuid4()}",
            "LEASE_SECONDS": "4",
            "API_CALLS_A_MINUTE": "100000",
        }
        self.callback(self._delete_queue)

    def prepare(self):
        return json.loads(in_shell(self.folder, PREPARE, **self.settings))

    def serve(self, *options):
        server = self.enter_context(serving(self.folder / "web", *options, **self.settings))
        self.west, self.east = (Portal(server.url, token) for token in self.tokens)
        return server

    def worker(self, *options):
        """With a folder of its own, as on another machine."""
        return self.spawn([GROUPAGE, "worker", *options])

    def spawn(self, command):
        environment = environment_for(self.folder / uuid4().hex, **self.settings)
        log = self.enter_context((self.folder / "log").open("a"))
        process = subprocess.Popen(
            command, env=environment, stdout=log, stderr=log, cwd=self.folder
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def sql(self, statement, *values):
        with psycopg.connect(self.database, autocommit=True) as connection:
            cursor = connection.execute(statement, values or None)
            return cursor.fetchall() if cursor.description else None

    def plan(self, who=None, **wish):
        wish = {"day": str(NEXT_DAY), "seconds": 1} | wish
        return (who or self.west).send("POST", "runs/routes/", wish)["id"]

    def run(self, run_id):
        """Its status and attempt."""
        return self.sql("SELECT status, attempt FROM runs_run WHERE id = %s", run_id)[0]

    def wait_for(self, run_id, status):
        until(lambda: self.run(run_id)[0] == status)

    def award(self):
        """The address of a round that waits for confirmation."""
        [coalition] = self.west.get("coalitions/")["results"]
        wish = {"coalition": coalition["id"], "day": str(NEXT_DAY), "iterations": 60}
        round = f"rounds/{self.west.send('POST', 'rounds/', wish)['id']}/"
        for who in (self.west, self.east):
            who.send("PUT", f"{round}offer/", {"references": ["near", "far"]})
        until(lambda: self.sql("SELECT count(*) FROM exchange_seat WHERE has_price") == [(2,)])
        for who in (self.west, self.east):
            who.send("POST", f"{round}ready/", {"phase": "offering"})
        until(lambda: self.west.get(round)["phase"] == "confirmation")
        return round

    def assert_settled_once(self, round):
        until(lambda: self.west.get(round)["phase"] == "settled")
        payments = [
            float(who.get(f"{round}statement/")["net_payment"]) for who in (self.west, self.east)
        ]
        assert sum(payments) == 0
        statuses = self.sql("SELECT status, count(*) FROM network_request GROUP BY 1 ORDER BY 1")
        assert statuses == [("handed_over", 2), ("planned", 4)]
        assert self.sql("SELECT count(*) FROM routes_booking") == [(2,)]
        assert self.sql(
            "SELECT count(*) FROM carriers_auditentry WHERE action LIKE 'Settled%'"
        ) == [(2,)]

    def _delete_queue(self):
        if self.settings["BROKER_URL"]:
            with (
                suppress(Exception),
                Connection(
                    self.settings["BROKER_URL"], transport_options={"max_retries": 0}
                ) as broker,
            ):
                queue = self.settings["BROKER_QUEUE"]
                broker.default_channel.queue_delete(queue)
                broker.default_channel.exchange_delete(queue)
