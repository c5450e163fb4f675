"""Says once, in the log, that kernels are being compiled. Loading them from the cache is silent."""

import logging

from numba.core import event

logger = logging.getLogger(__name__)


class CompilingNotice(event.Listener):
    given = False

    def on_start(self, _: event.Event) -> None:
        if not self.given:
            self.given = True
            logger.info(
                "Compiling the search for this computer. This takes about a minute, and happens"
                " once after each installation."
            )

    def on_end(self, _: event.Event) -> None:
        pass
