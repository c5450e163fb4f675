"""What a release's backup holds. Each part returns the proposals that it leaves pending."""

from . import board, consolidation, exchange, routes, scheduled

PARTS = (routes, consolidation, board, scheduled, exchange)
