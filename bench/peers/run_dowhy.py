"""Times DoWhy's multiply-robust change attribution, each column caused by those before it.

Usage: run_dowhy.py OLD.csv NEW.csv FOLDS REGRESSOR_JSON CLASSIFIER_JSON
"""

import json
import os
import sys
import time
from functools import partial
from itertools import combinations

import networkx as nx
import pandas as pd
from dowhy import gcm
from dowhy.gcm.ml import create_hist_gradient_boost_classifier, create_hist_gradient_boost_regressor
from dowhy.gcm.shapley import ShapleyConfig

old_file, new_file, folds, regressor, classifier = sys.argv[1:]
old, new = (pd.read_csv(file).astype(float) for file in (old_file, new_file))
model = gcm.ProbabilisticCausalModel(nx.DiGraph(combinations(old.columns, 2)))
gcm.config.disable_progress_bars()


def attribute(jobs, stride=1):
    start = time.perf_counter()
    shares = gcm.distribution_change_robust(
        model,
        old[::stride],
        new[::stride],
        old.columns[-1],
        xfit_folds=int(folds),
        regressor=partial(create_hist_gradient_boost_regressor, **json.loads(regressor)),
        classifier=partial(create_hist_gradient_boost_classifier, **json.loads(classifier)),
        shapley_config=ShapleyConfig(n_jobs=jobs),
    )
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "values": [shares[column] for column in old.columns], "jobs": jobs}


# The cores go either to the trees' threads or to worker processes, which a small run starts.
attribute(os.cpu_count(), stride=100)
runs = [attribute(jobs) for jobs in {1, os.cpu_count()}]
print(json.dumps(min(runs, key=lambda run: run["seconds"])))
