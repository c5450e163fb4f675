from planning.tables.export import Grid
from planning.tables.places import Places
from planning.tables.times import to_clock

from .inputs import Answered

HEADER = (
    *("option", "leg", "way", "name", "origin", "destination", "departure", "arrival", "price"),
    *("expected_cost", "on_time_probability", "co2_kg", "pareto", "miss_probability", "fallback"),
)


def sheets(answered: Answered) -> dict[str, Grid]:
    """A row for each leg. The figures of an option's first leg are those of the whole option."""
    places = Places(answered.locations)
    rows = [
        (
            *(number, position, move.way.value, move.name, move.origin, move.destination),
            to_clock(move.departure, places[move.origin].zone),
            move.arrival
            and move.destination
            and to_clock(move.arrival, places[move.destination].zone),
            *(
                round(move.price, 2),
                round(move.expected_cost, 2),
                round(move.on_time_probability, 6),
            ),
            *(round(move.co2_kg, 1), "yes" if option.is_pareto else "no"),
            *(
                round(leg.miss_probability, 6),
                leg.fallback and (leg.fallback.name or leg.fallback.way.value),
            ),
        )
        for number, option in enumerate(answered.advice.options, 1)
        for position, leg in enumerate(option.legs, 1)
        for move in [leg.move]
    ]
    return {"options": [HEADER, *rows]}
