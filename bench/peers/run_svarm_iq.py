"""Times shapiq's SVARM-IQ on sums of unanimity games. Usage: run_svarm_iq.py GAMES.json PLAYERS BUDGET"""

import json
import sys
import time
from pathlib import Path

import numpy as np
from shapiq import SVARMIQ

games = json.loads(Path(sys.argv[1]).read_text())
players, budget = map(int, sys.argv[2:])
pairs = [(first, last) for last in range(players) for first in range(last)]

# The paper's chances of each coalition size for pairs, which have a smaller error here than shapiq's default.
sides = np.maximum(2, np.minimum(np.arange(players + 1), players - np.arange(players + 1)))
size_weights = 1 / (sides * (sides - 1))


def estimate(teams, seed):
    masks = np.array([sum(1 << player for player in team["players"]) for team in teams])
    worths = np.array([team["worth"] for team in teams])

    def game(coalitions):
        present = coalitions @ (1 << np.arange(players))
        return ((present[:, None] & masks) == masks) @ worths

    start = time.perf_counter()
    method = SVARMIQ(players, 2, "SII", top_order=True, sampling_weights=size_weights, random_state=seed)
    values = method.approximate(budget, game)
    return {"seconds": time.perf_counter() - start, "values": [float(values[pair]) for pair in pairs]}


print(json.dumps([estimate(teams, seed) for seed, teams in enumerate(games)]))
