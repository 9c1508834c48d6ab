"""shapiq's Gaussian conditional values. Usage: run_gaussian.py FOLDER TARGET ROW_COUNT SEED_COUNT"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from fastest_model import fastest_model
from shapiq import ExactComputer
from shapiq.imputer import GaussianImputer

DRAWS = 1000

folder, target, row_count, seed_count = Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
table = pd.read_csv(folder / "data.csv").drop(columns=target).to_numpy(float)
way, model = fastest_model(folder, table.astype(np.float32), DRAWS)
count = table.shape[1]


def explain(row: int, seed: int) -> dict:
    imputer = GaussianImputer(model, table, x=table[row], sample_size=DRAWS, random_state=seed)
    start = time.perf_counter()
    found = ExactComputer(n_players=count, game=imputer)("SV")
    return {"seconds": time.perf_counter() - start, "values": [found[(player,)] for player in range(count)]}


explain(0, 0)
runs = [[explain(row, seed * row_count + row) for seed in range(seed_count)] for row in range(row_count)]
print(json.dumps({"runs": runs, "modelRows": DRAWS * 2**count, "way": way}))
