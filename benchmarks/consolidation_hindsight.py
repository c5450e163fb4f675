"""The most that any policy could save: the best plan for each future, had it all been known.

python -m benchmarks.consolidation_hindsight tests/cases/consolidation/large.json
"""

import argparse
from pathlib import Path

import highspy
import numpy as np

from planning.solvers.consolidation.bookings import Bookings, Purpose, random_for
from planning.solvers.consolidation.cases import read_case
from planning.solvers.consolidation.model import Counts, Model
from planning.solvers.consolidation.myopic import Myopic
from planning.solvers.consolidation.simulation import estimate, simulate


def least_cost(model: Model, booked: Counts) -> float:
    """A lower bound, given what is booked on each day. It leaves the capacity out."""
    mip, rates = highspy.Highs(), model.problem.trip_model
    mip.silent()
    stops = [[mip.addBinary(rates.per_stop) for _ in model.km] for _ in range(model.days)]
    marks = np.unique(model.km)
    for trip in stops:
        sails = mip.addVariable(ub=1, obj=rates.fixed)
        mip.addConstrs(sails >= stop for stop in trip)
        for mark, length in zip(marks, np.diff(marks), strict=False):
            # A stretch is sailed if there is a stop on each side of it.
            before, beyond = mip.addVariable(), mip.addVariable()
            for stop, km in zip(trip, model.km, strict=True):
                mip.addConstr((before if km <= mark else beyond) >= stop)
            mip.addConstr(mip.addVariable(obj=rates.per_km * length) >= before + beyond - sails)
    for day, terminal, release, window in np.argwhere(booked):
        if (first := day + release) + window < model.days:
            price = model.truck_costs[terminal] * booked[day, terminal, release, window]
            chances = (trip[terminal] for trip in stops[first : first + window + 1])
            mip.addConstr(mip.addVariable(obj=price) + mip.qsum(chances) >= 1)
    mip.run()
    return float(mip.getInfo().mip_dual_bound)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, help="with a trip_cost_model")
    parser.add_argument("--futures", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    model, futures = Model(read_case(options.case.read_bytes())), options.futures
    if model.problem.trip_costs:
        parser.error("the case has a table of trip costs")
    bookings, random = Bookings(model), random_for(Purpose.JUDGING, options.seed)
    later = (bookings.draw(day, futures, random) for day in range(1, model.days))
    booked = np.stack([model.start[None].repeat(futures, axis=0), *later], axis=1)
    bounds = np.array([least_cost(model, future) for future in booked])
    myopic = simulate(model, Myopic(model), futures, options.seed).costs
    assert (bounds < myopic + 0.01).all()
    saving = estimate((myopic - bounds) / myopic.mean())
    print(f"hindsight saves at most {saving.mean:.2%} ± {saving.margin:.2%} over myopic")


if __name__ == "__main__":
    main()
