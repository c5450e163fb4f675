"""What the LP and the MIP share: a HiGHS model with the book's rows."""

import highspy
import numpy as np

from .book import Amounts, Book, Matrix

TOLERANCE = 1e-6


def empty_model(
    book: Book, room: Amounts, exact: bool, **options: bool | float | str
) -> highspy.Highs:
    """Each open request is to be held at least once, or if `exact` just once."""
    is_request = np.arange(len(room)) < book.pool_size
    lower = np.where(is_request, room, -np.inf)
    upper = room if exact else np.where(is_request, np.inf, room)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    for option, value in options.items():
        highs.setOptionValue(option, value)
    highs.addRows(len(room), lower, upper, 0, [], [], [])
    return highs


def add_columns(highs: highspy.Highs, matrix: Matrix, upper: float) -> None:
    costs, starts, rows, amounts = matrix
    bounds = np.zeros(len(costs)), np.full(len(costs), upper)
    highs.addCols(len(costs), costs, *bounds, len(rows), starts[:-1], rows, amounts)
