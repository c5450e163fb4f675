"""The instances on which the routing search is measured: one of each class at each size.

Every instance whose number is a multiple of three is kept out of tuning, in the sample or not.
"""

import re
from collections.abc import Iterator, Mapping
from typing import TypeVar

Result = TypeVar("Result")

SAMPLE = {
    "li_lim/200": ("lc1_2_1", "lc2_2_2", "lr1_2_3", "lr2_2_4", "lrc1_2_5", "lrc2_2_6"),
    "li_lim/400": ("lc1_4_5", "lc2_4_6", "lr1_4_7", "lr2_4_8", "lrc1_4_9", "lrc2_4_10"),
    "li_lim/1000": ("lc1_10_3", "lc2_10_4", "lr1_10_5", "lr2_10_6", "lrc1_10_8", "lrc2_10_7"),
    "sartori/n200": (
        *("bar-n200-1", "ber-n200-2", "nyc-n200-3"),
        *("poa-n200-4", "bar-n200-5", "poa-n200-6"),
    ),
}


def is_held_out(name: str) -> bool:
    return int(re.split(r"\D", name)[-1]) % 3 == 0


def tuned_and_held_out(by_name: Mapping[str, Result]) -> Iterator[tuple[str, list[Result]]]:
    """Each part that is not empty, with its label."""
    for label, held_out in (("tuned", False), ("held out", True)):
        if part := [result for name, result in by_name.items() if is_held_out(name) == held_out]:
            yield label, part
