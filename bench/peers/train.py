"""Trains a benchmark's model. Usage: train.py NAME DATA_FOLDER OUTPUT_FOLDER"""

import sys
import warnings
from pathlib import Path

import numpy as np
import onnxmltools
import pandas as pd
import skl2onnx
import xgboost
from onnxmltools.convert.common.data_types import FloatTensorType
from sklearn.neural_network import MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler


def save_trees(table: pd.DataFrame, target: str, folder: Path) -> None:
    features = table.drop(columns=target).to_numpy(np.float32)
    model = xgboost.XGBRegressor(n_estimators=100, max_depth=6).fit(features, table[target])
    model.save_model(folder / "model.json")
    inputs = [("input", FloatTensorType([None, features.shape[1]]))]
    exported = onnxmltools.convert_xgboost(model, initial_types=inputs)
    (folder / "model.onnx").write_bytes(exported.SerializeToString())


def save_rows(features: pd.DataFrame, labels: pd.Series, folder: Path) -> None:
    features.assign(label=labels).sample(1000, random_state=1).to_csv(folder / "labelled.csv", index=False)
    rows = features.sample(105, random_state=0)
    rows[:5].to_csv(folder / "data.csv", index=False)
    rows[5:].to_csv(folder / "background.csv", index=False)


def california_xgboost(data: Path, folder: Path) -> None:
    save_trees(pd.read_csv(data / "california.csv"), "MedHouseVal", folder)


def nhanes_mlp(data: Path, folder: Path) -> None:
    features = pd.read_csv(data / "nhanes.csv", index_col=0)
    labels = features.pop("y")
    features = features.fillna(features.median())
    network = MLPRegressor(hidden_layer_sizes=(64, 64), max_iter=60, random_state=0)
    model = make_pipeline(StandardScaler(), network).fit(features.to_numpy(), labels)
    example = features.to_numpy(np.float32)[:1]
    exported = skl2onnx.to_onnx(model, example, target_opset={"": 17, "ai.onnx.ml": 3})
    (folder / "model.onnx").write_bytes(exported.SerializeToString())
    save_rows(features, labels, folder)


def adult_wide_trees(data: Path, folder: Path) -> None:
    table = pd.read_csv(data / "adult.csv")
    labels = (table.pop("income") == ">50K").astype(int)
    features = pd.get_dummies(table, dtype=int)
    save_trees(features.assign(income=labels), "income", folder)
    save_rows(features, labels, folder)


def bike_trees(data: Path, folder: Path) -> None:
    columns = ["yr", "mnth", "season", "temp", "atemp", "hum", "windspeed", "cnt"]
    table = pd.read_csv(data / "bike-daily.csv")[columns]
    save_trees(table, "cnt", folder)
    table.to_csv(folder / "data.csv", index=False)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    name, data, folder = sys.argv[1:]
    recipes = {f.__name__: f for f in (california_xgboost, nhanes_mlp, adult_wide_trees, bike_trees)}
    recipes[name.replace("-", "_")](Path(data), Path(folder))
