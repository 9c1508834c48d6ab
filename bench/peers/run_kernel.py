"""Runs shap's Kernel explainer. Usage: run_kernel.py FOLDER BUDGET SEED_COUNT"""

import json
import os
import sys
from pathlib import Path

os.environ["ORT_DISABLE_TELEMETRY"] = "1"
import numpy as np  # noqa: E402
import onnxruntime  # noqa: E402
import pandas as pd  # noqa: E402
import shap  # noqa: E402

folder, budget, seed_count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
session = onnxruntime.InferenceSession(folder / "model.onnx")
rows, background = (pd.read_csv(folder / name).to_numpy(float) for name in ("data.csv", "background.csv"))


def predict(cells: np.ndarray) -> np.ndarray:
    return session.run(None, {session.get_inputs()[0].name: cells.astype(np.float32)})[0].ravel()


runs = []
for seed in range(seed_count):
    np.random.seed(seed)
    explainer = shap.KernelExplainer(predict, background)
    # Without l1_reg=0, shap keeps only ten features.
    values = explainer.shap_values(rows, nsamples=budget // len(background), l1_reg=0, silent=True)
    runs.append(values.tolist())
print(json.dumps(runs))
