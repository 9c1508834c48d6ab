"""Finds the peer that is first to a mean error. Usage: race_sampling.py FOLDER ERROR EXACT_VALUES_AS_JSON

Whichever peer has been quickest so far doubles its budget, so no time goes on those that cannot win. The
winner is charged only for the budget that would just have been enough, which no user could know.
"""

import json
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from black_box import Peers

FIRST_BUDGET = 25_000


@dataclass
class Standing:
    name: str
    budget: float
    seconds: float
    error: float


def measure(name: str, budget: int) -> Standing:
    start = time.perf_counter()
    values = np.array([peers.estimators[name](row, budget, seed) for seed, row in enumerate(peers.rows)])
    seconds = (time.perf_counter() - start) / len(truth)
    errors = np.linalg.norm(values - truth, axis=1) / np.linalg.norm(truth, axis=1)
    return Standing(name, budget, seconds, errors.mean())


def advance(before: Standing) -> Standing:
    after = measure(before.name, 2 * before.budget)
    if after.error >= wanted:
        return after
    share = np.log(before.error / wanted) / np.log(before.error / after.error)
    seconds = before.seconds * (after.seconds / before.seconds) ** share
    return Standing(before.name, before.budget * 2**share, seconds, wanted)


wanted, truth = float(sys.argv[2]), np.array(json.loads(sys.argv[3]))
peers = Peers(Path(sys.argv[1]), len(truth))
# shap compiles with numba on first use.
for estimate in peers.estimators.values():
    estimate(peers.rows[0], FIRST_BUDGET, 0)
standings = [measure(name, FIRST_BUDGET) for name in peers.estimators]
while (quickest := min(standings, key=lambda standing: standing.seconds)).error > wanted:
    standings[standings.index(quickest)] = advance(quickest)
print(json.dumps({**asdict(quickest), "way": peers.way}))
