"""Further datasets and bugs for audit_suite.py."""

import numpy as np
import pandas as pd
from audit_bugs import add_column, corrupt, noise, score, some
from sklearn import datasets


def further_datasets(folder):
    mushrooms = (
        pd.read_csv(folder / "mushroom-train.csv").rename(columns={"label": "y"}).filter(regex="^[xy]")
    )
    days = pd.read_csv(folder / "bike-daily.csv").drop(columns=["instant", "dteday", "casual", "registered"])
    tumours = datasets.load_breast_cancer(as_frame=True).frame.rename(columns={"target": "y"})
    random = np.random.default_rng(0)
    swings = pd.DataFrame(
        {name: random.uniform(0.2, 3, 2500) for name in ("length", "angle", "mass", "height")}
    )
    swings["y"] = (
        2.006 * np.sqrt(swings.length) * (1 + swings.angle**2 / 100) * random.normal(1, 0.01, len(swings))
    )
    return {
        "mushroom": (mushrooms, 2, "x4", "x19", None),
        "bike-daily": (days.assign(y=days.pop("cnt").astype(float)), 0, "temp", "hum", None),
        "breast-cancer": (tumours, 2, "worst concave points", "worst area", None),
        "pendulum": (swings, 0, "length", "angle", None),
    }


def parts_of_target(case):
    add_column(case, "extra", lambda t: (t.y + noise(case, t, 0.05)) * case.random.uniform(0.6, 0.9, len(t)))
    add_column(case, "rest", lambda t: t.y - t.extra)
    return "extra"


def worded_status(case):
    return add_column(
        case, "extra", lambda t: np.where((score(case, t) > 0) ^ some(case, t, 0.02), "closed", "open")
    )


def batch_number(case):
    both = pd.concat([case.train, case.data], ignore_index=True)
    numbers = 500_000 + 7 * (both.y + noise(case, both, 1e-3)).rank(method="first").to_numpy()
    return add_column(case, "extra", lambda t: numbers[: len(t)], lambda t: numbers[-len(t) :])


def fahrenheit(case):
    case.data[case.strong] = 1.8 * case.data[case.strong] + 32
    return case.strong


def unit_in_some_rows(case):
    case.data.loc[some(case, case.data, 0.25), case.strong] *= 1000
    return case.strong


def rotated_order(case):
    names = list(case.data.columns.drop("y"))
    case.data = case.data[[*names[1:], names[0], "y"]]


def few_wrong_labels(case):
    corrupt(case, case.train, some(case, case.train, 0.08))


def resampled_before_split(case):
    case.train = pd.concat([case.train, case.data[: len(case.data) // 4]] * 2, ignore_index=True)


FURTHER_BUGS = {
    plant.__name__: (kind, needs_train, plant)
    for kind, needs_train, plant in [
        ("leakage", False, parts_of_target),
        ("leakage", False, worded_status),
        ("identifier", False, batch_number),
        ("shift", True, fahrenheit),
        ("shift", True, unit_in_some_rows),
        ("mapping", False, rotated_order),
        ("label-noise", True, few_wrong_labels),
        ("overlap", True, resampled_before_split),
    ]
}
