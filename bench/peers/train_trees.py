"""Trains a model for the races of trees. Usage: train_trees.py NAME DATASET.csv FOLDER"""

import pickle
import sys
import warnings
from pathlib import Path

import numpy as np
import onnxmltools
import pandas as pd
import skl2onnx
import xgboost
from onnxmltools.convert.common.data_types import FloatTensorType
from sklearn.ensemble import RandomForestRegressor


def boost(features: np.ndarray, labels: pd.Series, depth: int, folder: Path):
    kind = xgboost.XGBClassifier if labels.nunique() == 2 else xgboost.XGBRegressor
    model = kind(n_estimators=100, max_depth=depth).fit(features, labels)
    model.save_model(folder / "model.json")
    inputs = [("input", FloatTensorType([None, features.shape[1]]))]
    return onnxmltools.convert_xgboost(model, initial_types=inputs)


def grow(features: np.ndarray, labels: pd.Series, folder: Path):
    model = RandomForestRegressor(n_estimators=20, random_state=0).fit(features, labels)
    # shap rounds a threshold to the nearest single, which can carry it past a cell.
    # Rounding down changes no decision.
    for tree in model.estimators_:
        thresholds = tree.tree_.threshold
        nearest = thresholds.astype(np.float32)
        thresholds[:] = np.where(nearest > thresholds, np.nextafter(nearest, np.float32(-np.inf)), nearest)
    (folder / "model.pkl").write_bytes(pickle.dumps(model))
    return skl2onnx.to_onnx(model, features[:1], target_opset={"": 17, "ai.onnx.ml": 3})


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    name, dataset, folder = sys.argv[1], sys.argv[2], Path(sys.argv[3])
    table = pd.read_csv(dataset).sample(frac=1, random_state=0)
    for column in table.select_dtypes(exclude="number"):
        table[column] = table[column].astype("category").cat.codes
    table.to_csv(folder / "table.csv", index=False)
    features, labels = table.iloc[:, :-1].to_numpy(np.float32), table.iloc[:, -1]
    if name == "forest":
        exported = grow(features, labels, folder)
    else:
        exported = boost(features, labels, int(name.removeprefix("depth-")), folder)
    (folder / "model.onnx").write_bytes(exported.SerializeToString())
