"""Trains the models of the audit's suite, and lists the cases. Usage: audit_suite.py SUITE DATA OUTPUT"""

import json
import sys
import warnings
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import skl2onnx
from audit_bugs import BUGS
from audit_further import FURTHER_BUGS, further_datasets
from sklearn import ensemble, linear_model, neural_network
from sklearn.compose import make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

FAMILIES = ["boosting", "forest", "linear", "network"]


def public_datasets(folder):
    """For each: the table with its target as y, its class count, two strong numbers and a strong category."""

    def read(name, **options):
        return pd.read_csv(folder / f"{name}.csv", **options)

    adult, homes, bikes, people = (
        read("adult"),
        read("california"),
        read("bike-hourly"),
        read("nhanes", index_col=0),
    )
    adult["y"] = (adult.pop("income") == ">50K").astype(int)
    people["y"] = (people.y > 0).astype(int)
    bikes["y"] = bikes.pop("count").astype(float)
    return {
        "adult": (adult.drop(columns="education"), 2, "education-num", "age", "marital-status"),
        "california": (homes.rename(columns={"MedHouseVal": "y"}), 0, "MedInc", "HouseAge", None),
        "nhanes": (people, 2, "Age", "Systolic BP", None),
        "bike": (bikes, 0, "hour", "temp", "season"),
        "bike-classes": (bikes.assign(y=pd.qcut(bikes.y, 3, labels=False)), 3, "hour", "temp", "season"),
    }


class Case:
    def __init__(self, name, dataset, data_rows=1500):
        table, self.classes, self.strong, self.second, self.category = dataset
        self.random = np.random.default_rng(zlib.crc32(name.encode()))
        table = table.astype({c: float for c in table.select_dtypes("number").columns.drop("y")})
        table = table.sample(frac=1, random_state=self.random)
        count = min(data_rows, 2 * len(table) // 5)
        self.data = table[:count].reset_index(drop=True)
        self.train = table[count : count + 3000].reset_index(drop=True)
        self.weights = self.taught = None
        self.is_unrestrained = False

    def texts(self):
        return list(self.train.select_dtypes(exclude="number").columns)

    def number_categories(self):
        """Leaves only numbers, so that the model gets one unnamed input."""
        for name in self.texts():
            levels = sorted({*self.train[name], *self.data[name]})
            for table in (self.train, self.data):
                table[name] = table[name].map(levels.index).astype(float)


def estimator(family, case):
    is_free, role = case.is_unrestrained, "Classifier" if case.classes else "Regressor"
    if family == "boosting":
        size = {"max_depth": 8, "learning_rate": 0.5} if is_free else {"max_depth": 4, "learning_rate": 0.15}
        return getattr(ensemble, f"GradientBoosting{role}")(
            n_estimators=50, max_features=0.5, random_state=0, **size
        )
    if family == "forest":
        size = (
            {"n_estimators": 2, "bootstrap": False}
            if is_free
            else {"n_estimators": 25, "min_samples_leaf": 3}
        )
        return getattr(ensemble, f"RandomForest{role}")(max_features=0.4, random_state=0, **size)
    if family == "network" or is_free:
        size = (
            {"solver": "lbfgs", "max_iter": 500}
            if is_free
            else {"max_iter": 25, "learning_rate_init": 0.01, "alpha": 0.05}
        )
        return getattr(neural_network, f"MLP{role}")(hidden_layer_sizes=(48,), random_state=0, **size)
    return linear_model.LogisticRegression(max_iter=200) if case.classes else linear_model.Ridge()


def save(case, family, folder):
    texts, inputs = case.texts(), case.train.drop(columns="y")
    numbers = [name for name in inputs if name not in texts]
    inputs = inputs.astype(dict.fromkeys(numbers, np.float32) | dict.fromkeys(texts, object))
    is_marked = inputs[numbers].isna().mean().max() > 0.1
    imputer = (
        SimpleImputer(strategy="constant", fill_value=-1.0) if is_marked else SimpleImputer(strategy="median")
    )
    prepare = make_pipeline(imputer, StandardScaler())
    if texts:
        prepare = make_column_transformer(
            (prepare, numbers), (OneHotEncoder(handle_unknown="ignore", sparse_output=False), texts)
        )
    else:
        inputs = inputs.to_numpy()
    model = make_pipeline(prepare, estimator(family, case))
    weights = {} if case.weights is None else {f"{model.steps[-1][0]}__sample_weight": case.weights}
    model.fit(inputs, case.train.y if case.taught is None else case.taught, **weights)
    exported = skl2onnx.to_onnx(model, inputs[:1], target_opset={"": 17, "ai.onnx.ml": 3})
    folder.mkdir(parents=True, exist_ok=True)
    case.train.to_csv(folder / "train.csv", index=False)
    case.data.to_csv(folder / "data.csv", index=False)
    (folder / "model.onnx").write_bytes(exported.SerializeToString())


def build(datasets, bugs, control_sizes, folder):
    """Each bug on three datasets and families. Each pair is also a control, with and without --train."""
    cases, names = [], list(datasets)

    def add(name, dataset, family, plant=None, data_rows=1500):
        case = Case(name, datasets[dataset], data_rows)
        column = plant(case) if plant else None
        if not (folder / name / "model.onnx").exists():
            save(case, family, folder / name)
        return {"name": name, "columns": [column] if column else []}

    for index, (bug, (kind, needs_train, plant)) in enumerate(bugs.items()):
        for turn in range(3):
            dataset, family = names[(index + turn) % len(names)], FAMILIES[(index + turn) % len(FAMILIES)]
            case = add(f"{bug}.{dataset}.{family}", dataset, family, plant)
            cases.append(case | {"kind": kind, "hasTrain": needs_train or turn != index % 3})
    for dataset in names:
        for family in FAMILIES:
            for rows in control_sizes:
                case = add(f"clean-{rows}.{dataset}.{family}", dataset, family, data_rows=rows)
                cases += [case | {"hasTrain": True}, case | {"hasTrain": False}]
    return cases


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    suite, data, output = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
    if suite == "whole-adult":
        save(Case(suite, public_datasets(data)["adult"]), "boosting", output)
    elif suite == "public":
        print(json.dumps(build(public_datasets(data), BUGS, (1500, 200), output)))
    else:
        print(json.dumps(build(further_datasets(data), FURTHER_BUGS, (600,), output)))
