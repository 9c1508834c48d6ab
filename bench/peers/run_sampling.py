"""Each peer's values at one budget. Usage: run_sampling.py FOLDER ROW_COUNT BUDGET SEED_COUNT"""

import json
import sys
from pathlib import Path

from black_box import Peers

row_count, budget, seed_count = map(int, sys.argv[2:])
peers = Peers(Path(sys.argv[1]), row_count)
results = []
for name, estimate in peers.estimators.items():
    peers.sent = 0
    runs = [
        [estimate(row, budget, seed * row_count + at).tolist() for at, row in enumerate(peers.rows)]
        for seed in range(seed_count)
    ]
    results.append({"name": name, "runs": runs, "modelRows": peers.sent / seed_count / row_count})
print(json.dumps(results))
