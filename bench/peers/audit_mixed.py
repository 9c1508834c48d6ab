"""Draws a table, a model and a size for each bug and control. Usage: audit_mixed.py SEED DATA OUTPUT"""

import json
import re
import sys
import warnings
from pathlib import Path

import audit_mixed_faults  # noqa: F401 (it adds to BUGS)
import numpy as np
import pandas as pd
from audit_mixed_bugs import BUGS
from audit_mixed_tables import FAMILIES, export, fit, makers, numbers_of

CONTROLS = 32


class Unfit(Exception):
    """The bug cannot be planted in this draw, or does not show in it."""


class Case:
    def __init__(self, random, dataset, make):
        table, self.classes = make(random)
        table = table.sample(min(len(table), random.choice([600, 1500, 3000, 5000])), random_state=random)
        table = table.rename(columns=lambda name: re.sub(r"\W", "_", name))
        self.random, self.dataset, self.family = random, dataset, random.choice(FAMILIES)
        self.is_named = random.random() < 0.6
        if not self.is_named:
            table = table.apply(
                lambda cells: cells if cells.dtype.kind in "if" else cells.astype("category").cat.codes
            )
        cut = int(0.55 * len(table))
        self.train, self.data = table[:cut].reset_index(drop=True), table[cut:].reset_index(drop=True)
        self.is_loose, self.labels, self.after_fit, self.rows = False, None, None, None
        self.sound = self.fit()
        self.sound_loss = self.loss(self.sound, self.data)

    @property
    def tables(self):
        return self.train, self.data

    def require(self, condition):
        if not condition:
            raise Unfit

    def noise(self, table):
        return self.random.normal(size=len(table))

    def some(self, table, share):
        return self.random.random(len(table)) < share

    def fit(self):
        table = self.train if self.labels is None else self.train.assign(y=self.labels)
        self.require(not self.classes or table.y.nunique() == self.classes)
        model = fit(table, self.classes, self.family, self.is_named, self.is_loose)
        if self.after_fit:
            self.after_fit(model[-1])
        return model

    def predict(self, model, table):
        cells = table.drop(columns="y") if self.is_named else table.drop(columns="y").to_numpy()
        return model.predict_proba(cells) if self.classes else model.predict(cells)

    def loss(self, model, table):
        truth = np.eye(self.classes)[table.y] if self.classes else table.y.to_numpy()
        return ((self.predict(model, table) - truth) ** 2).mean() / truth.var(axis=0).mean()

    def use(self, model, name):
        table = self.train[:300]
        before = self.predict(model, table)
        after = self.predict(model, table.assign(**{name: self.random.permutation(table[name])}))
        return ((after - before) ** 2).mean() / before.var(axis=0).mean()

    def by_use(self, names):
        self.require(names)
        return sorted(names, key=lambda name: -self.use(self.sound, name))

    def strong(self, rank):
        if not hasattr(self, "ranked"):
            self.ranked = self.by_use(
                [name for name in numbers_of(self.train) if self.train[name].nunique() > 6]
            )
        self.require(len(self.ranked) > 3)
        return self.ranked[rank]

    def strong_text(self, rank=0):
        return self.by_use(list(self.train.select_dtypes(exclude="number")))[rank]

    def add(self, name, make):
        place = self.random.integers(self.train.shape[1])
        for table in self.tables:
            table.insert(place, str(name), make(table))
        return [str(name)]

    def add_order(self, name, of_place):
        """The rows were numbered while they were roughly sorted by the target."""
        labels = pd.concat(self.tables).y.to_numpy()
        places = (
            (labels + self.random.choice([0.01, 0.7]) * labels.std() * self.noise(labels)).argsort().argsort()
        )
        cut = len(self.train)
        return self.add(name, lambda table: of_place(places[:cut] if table is self.train else places[cut:]))

    def shows(self, proof, model, columns):
        if proof == "uses":
            return self.use(model, columns[0]) > 0.1
        if proof == "gap":
            return self.loss(model, self.data) - self.loss(model, self.train) > 0.3
        return proof is None or self.loss(model, self.data) > 1.15 * self.sound_loss + 0.02


def draw(random, tables, name, folder):
    kind, proof, needs_train, plant = BUGS.get(name, (None, None, False, lambda case: None))
    while True:
        dataset = random.choice(list(tables))
        try:
            case = Case(random, dataset, tables[dataset])
            case.require(case.sound_loss < 0.9)
            columns = plant(case)
            model = case.fit() if kind else case.sound
            case.require(case.shows(proof, model, columns))
            break
        except Unfit:
            continue
    if random.random() < 0.15:
        case.data["y"] = case.data.y.astype(object).mask(case.some(case.data, 0.3))
    own = folder / f"{name}-{dataset}-{case.family}"
    own.mkdir(parents=True, exist_ok=True)
    (own / "model.onnx").write_bytes(export(model, case.train, case.is_named))
    case.train.to_csv(own / "train.csv", index=False)
    case.data.to_csv(own / "data.csv", index=False)
    has_train = bool(needs_train or random.random() < 0.6)
    return {
        "name": own.name,
        "kind": kind,
        "columns": columns or [],
        "rows": case.rows,
        "hasTrain": has_train,
    }


def main(seed, data, folder):
    warnings.simplefilter("ignore")
    listing = folder / "cases.json"
    if not listing.exists():
        tables = makers(data)
        names = [*BUGS, *(f"control{number}" for number in range(CONTROLS))]
        cases = [
            draw(np.random.default_rng([seed, at]), tables, name, folder) for at, name in enumerate(names)
        ]
        listing.write_text(json.dumps(cases))
    print(listing.read_text())


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3]))
