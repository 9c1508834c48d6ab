"""sage's values to its default threshold, with its most efficient settings. Usage: run_sage.py FOLDER"""

import json
import os
import sys
import time
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import sage
from fastest_model import by_runtime, fastest_model, seconds_of

folder = Path(sys.argv[1])
table = pd.read_csv(folder / "labelled.csv")
labels = table.pop("label").to_numpy(float)
rows = table.to_numpy(np.float32)
background = pd.read_csv(folder / "background.csv").to_numpy(np.float32)


def estimate(model, jobs: int, batch: int, **stopping):
    imputer = sage.MarginalImputer(lambda cells: model(cells), background)
    estimator = sage.PermutationEstimator(imputer, "mse", n_jobs=jobs, random_state=0)
    # Threads share the runtime's session, which cannot be sent to another process.
    with joblib.parallel_config(backend="threading"):
        return estimator(rows, labels, batch_size=batch, bar=False, **stopping)


models = {1: fastest_model(folder, background)[1], os.cpu_count(): by_runtime(folder, 1, 1024)}
settings = [(model, jobs, batch) for jobs, model in models.items() for batch in (32, 128, 256)]
trial = {"n_permutations": 512, "detect_convergence": False}
best = min(settings, key=lambda setting: seconds_of(lambda: estimate(*setting, **trial)))
start = time.perf_counter()
found = estimate(*best)
seconds = time.perf_counter() - start
way = f"jobs {best[1]}, batches of {best[2]}"
print(
    json.dumps(
        {"seconds": seconds, "values": found.values.tolist(), "errors": found.std.tolist(), "way": way}
    )
)
