"""The LP by the method of multipliers, a shipment at a time.

Each row has a price that rises with its load: its multiplier, plus its stiffness times its excess,
and never less than nothing. In a sweep every shipment shifts its shares towards the column that is
cheapest at these prices, and then the multipliers move towards the prices. At rest, shares and
multipliers are optimal. Stiffness grows with the multiplier, because rows that decide who is
served are worth thousands of times more than those that decide a few minutes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.compiling import entry_point, inlined
from planning.solvers.compiled.records import Records, record

from ..problem import Floats, Integers

STIFFNESS = 1.5  # Overrunning a limit by 1% raises the price by so many percent.
DAMPING = 0.5
# A shipment that is wholly on its cheapest column mostly stays there, so it sits out some sweeps.
REST = 6

ROW = record(
    limit=float,
    least_price=float,  # Sets the stiffness while the multiplier is small.
    multiplier=float,
    load=float,
    stiffness=float,
    pressure=float,  # The price, before it is kept from going negative.
    shifted=float,  # What a shift adds to the load. Zero between shifts.
)


class Matrix(NamedTuple):
    first_column: Integers  # By shipment.
    cost: Floats  # By column.
    first_entry: Integers  # By column.
    row: NDArray[np.int32]  # By entry.
    amount: Floats


class Balance(NamedTuple):
    shares: Floats  # By column. A shipment's add up to 1.
    rows: Records
    wakes: Integers  # By shipment: the sweep in which it is next looked at.
    # The iterates circle the optimum, so their sums over many sweeps are nearer to it.
    share_sums: Floats
    multiplier_sums: Floats


@inlined
def entries(matrix: Matrix, column: int) -> range:
    return range(matrix.first_entry[column], matrix.first_entry[column + 1])


@inlined
def cheapest_column(matrix: Matrix, rows: Records, shipment: int) -> int:
    best, least = matrix.first_column[shipment], np.inf
    for column in range(matrix.first_column[shipment], matrix.first_column[shipment + 1]):
        value = matrix.cost[column]
        if value < least:
            for entry in entries(matrix, column):
                value += matrix.amount[entry] * max(0.0, rows[matrix.row[entry]].pressure)
            if value < least:
                best, least = column, value
    return best


@inlined
def add_share(matrix: Matrix, balance: Balance, column: int, share: float) -> None:
    balance.shares[column] += share
    for entry in entries(matrix, column):
        row = balance.rows[matrix.row[entry]]
        row.load += share * matrix.amount[entry]
        row.pressure += share * matrix.amount[entry] * row.stiffness


@inlined
def shift(matrix: Matrix, balance: Balance, source: int, target: int) -> None:
    """A Newton step towards the shares at which both columns cost the same."""
    for column, sign in ((source, -1.0), (target, 1.0)):
        for entry in entries(matrix, column):
            balance.rows[matrix.row[entry]].shifted += sign * matrix.amount[entry]
    gain, curvature = matrix.cost[source] - matrix.cost[target], 1e-300
    for column in (source, target):
        for entry in entries(matrix, column):
            row = balance.rows[matrix.row[entry]]
            gain -= row.shifted * max(0.0, row.pressure)
            if row.pressure > 0 or row.shifted > 0:
                curvature += row.stiffness * row.shifted * row.shifted
            row.shifted = 0.0
    share = min(balance.shares[source], max(0.0, gain) / curvature)
    add_share(matrix, balance, source, -share)
    add_share(matrix, balance, target, share)


@entry_point
def sweep(matrix: Matrix, balance: Balance, first: int, last: int) -> None:
    """Sweeps number `first` to before `last`, each added to the sums."""
    for number in range(first, last):
        for row in balance.rows:
            row.stiffness = STIFFNESS * (row.multiplier + row.least_price) / max(row.limit, 1.0)
            row.pressure = row.multiplier + row.stiffness * (row.load - row.limit)
        for shipment in range(len(balance.wakes)):
            if balance.wakes[shipment] > number:
                continue
            best = cheapest_column(matrix, balance.rows, shipment)
            if balance.shares[best] > 1 - 1e-9:
                balance.wakes[shipment] = number + REST // 2 + (shipment + number) % REST
                continue
            for column in range(matrix.first_column[shipment], matrix.first_column[shipment + 1]):
                if column != best and balance.shares[column] > 0:
                    shift(matrix, balance, column, best)
        for position, row in enumerate(balance.rows):
            row.multiplier += DAMPING * (max(0.0, row.pressure) - row.multiplier)
            balance.multiplier_sums[position] += row.multiplier
        for column in range(len(balance.shares)):
            balance.share_sums[column] += balance.shares[column]
