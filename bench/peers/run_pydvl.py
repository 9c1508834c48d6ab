"""Times pyDVL's KNN-Shapley. Usage: run_pydvl.py TRAINING.csv VALIDATION.csv TARGET NEIGHBOURS"""

import json
import os
import sys
import time

import numpy as np
import pandas as pd
from joblib import parallel_config
from pydvl.valuation import Dataset, KNNShapleyValuation
from sklearn.neighbors import KNeighborsClassifier

training_file, validation_file, target, neighbours = sys.argv[1:]
training, validation = pd.read_csv(training_file), pd.read_csv(validation_file)
table = pd.concat([training, validation])
labels = pd.factorize(table.pop(target))[0]

# Standardised numbers beside one-hot categories have Attrix's distances, up to a factor.
numbers = training.select_dtypes("number")
table[numbers.columns] = (table[numbers.columns] - numbers.mean()) / numbers.std(ddof=0)
cells = np.ascontiguousarray(pd.get_dummies(table).to_numpy(float))
count = len(training)


def value(validation_count):
    judges = slice(count, count + validation_count)
    start = time.perf_counter()
    model = KNeighborsClassifier(int(neighbours))
    valuation = KNNShapleyValuation(model, Dataset(cells[judges], labels[judges]), progress=False)
    result = valuation.fit(Dataset(cells[:count], labels[:count])).result
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "values": result.values[np.argsort(result.indices)].tolist()}


runs = []
for jobs in {1, os.cpu_count()}:
    with parallel_config(n_jobs=jobs):
        value(10 * jobs)  # Starts the workers.
        runs.append({**value(len(validation)), "jobs": jobs})
print(json.dumps(min(runs, key=lambda run: run["seconds"])))
