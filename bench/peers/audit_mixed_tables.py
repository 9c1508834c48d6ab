"""The tables and models that audit_mixed.py draws from. Each table has its target as y."""

import numpy as np
import pandas as pd
import skl2onnx
from skl2onnx.common.data_types import FloatTensorType, StringTensorType
from sklearn import datasets, ensemble, linear_model, neural_network, tree
from sklearn.compose import make_column_transformer
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

FAMILIES = ["boosting", "forest", "linear", "network", "tree"]


def customers(random, count=5000, base=0.0, strong=0.0):
    """Categories, empty cells and a yes or no. `base` makes it rare, and `strong` lets one cause dominate."""

    def pick(names, shares):
        return random.choice(names.split(), count, p=shares)

    age = random.integers(18, 80, count)
    table = pd.DataFrame(
        {
            "age": age,
            "tenure": np.round(random.gamma(2, age / 4)),
            "bill": np.round(random.lognormal(4, 0.4, count), 2),
            "calls": random.poisson(1.5, count),
            "score": np.round(random.normal(650, 60, count)),
            "plan": pick("Basic Plus Premium", [0.5, 0.3, 0.2]),
            "region": pick("North South East West Isles", [0.3, 0.25, 0.2, 0.2, 0.05]),
        }
    )
    odds = 0.5 * table.calls - 0.04 * table.tenure + 1.6 * np.log(table.bill / 55) + base
    odds += 1.5 * (table.plan == "Basic") - 0.6 - (0.6 + strong) * (table.score - 650) / 60
    table["y"] = (random.logistic(size=count) < odds).astype(int)
    table.loc[random.random(count) < 0.1, "age"] = np.nan
    return table, 2


def flats(random, count=5000):
    """A price that the area all but decides."""
    area = np.round(random.lognormal(4.3, 0.4, count))
    table = pd.DataFrame(
        {
            "area": area,
            "rooms": np.clip(np.round(area / 28 + random.normal(0, 0.7, count)), 1, 9),
            "built": random.integers(1900, 2020, count),
            "distance": np.round(random.exponential(6, count), 1),
            "floor": random.integers(0, 12, count),
            "state": random.choice(["Poor", "Fair", "Good", "New"], count),
        }
    )
    rate = 3 + 0.25 * table.state.map({"Poor": -1, "Fair": 0, "Good": 1, "New": 2}) - 0.04 * table.distance
    table["y"] = area * rate * random.lognormal(0, 0.07, count) / 100
    table.loc[random.random(count) < 0.15, "built"] = np.nan
    return table, 0


def numbered(cells, target, classes):
    return pd.DataFrame(cells).add_prefix("v").round(4).assign(y=target), classes


def makers(folder):
    """For each name, a function of a generator that gives the table and its number of classes."""

    def read(name, **options):
        return pd.read_csv(folder / f"{name}.csv", **options)

    adult, homes, bikes, days = read("adult"), read("california"), read("bike-hourly"), read("bike-daily")
    people = read("nhanes", index_col=0).drop(columns=["y", "Pulse pressure"])
    days = days.drop(columns=["instant", "dteday", "casual", "registered"])
    mushrooms = read("mushroom-train").filter(regex="^(x|label)")

    def seed(random):
        return int(random.integers(1e6))

    def aim(table, name, classes, change=lambda values: values):
        table = table.dropna(subset=name)
        values = pd.Series(change(table[name]), table.index)
        target = values.astype("category").cat.codes.astype(int) if classes else values.astype(float)
        return lambda _: (table.drop(columns=name).assign(y=target), classes)

    def bundled(name):
        return getattr(datasets, f"load_{name}")(as_frame=True).frame

    wide = {"n_features": 110, "n_informative": 6, "n_redundant": 4, "n_clusters_per_class": 1}
    return {
        "cancer": aim(bundled("breast_cancer"), "target", 2),
        "wine": aim(bundled("wine"), "target", 3),
        "digits": aim(bundled("digits"), "target", 10),
        "diabetes": aim(bundled("diabetes"), "target", 0, lambda values: values / 100),
        "sex": aim(adult.drop(columns=["fnlwgt", "native-country"]), "sex", 2),
        "pressure": aim(people, "Systolic BP", 0, lambda values: values / 50),
        "homes": aim(homes, "MedHouseVal", 3, lambda values: pd.qcut(values, 3)),
        "days": aim(days, "cnt", 0, lambda values: values / 1000),
        "season": aim(bikes.drop(columns="month"), "season", 4),
        "mushrooms": aim(mushrooms, "label", 2),
        "churn": customers,
        "fraud": lambda random: customers(random, base=-4.2),
        "credit": lambda random: customers(random, strong=5),
        "flats": flats,
        "friedman": lambda random: numbered(
            *datasets.make_friedman1(3000, noise=1, random_state=seed(random)), 0
        ),
        "wide": lambda random: numbered(
            *datasets.make_classification(2500, **wide, random_state=seed(random)), 2
        ),
    }


def learner(family, classes, is_loose):
    def pick(classifier, regressor, **options):
        return (classifier if classes else regressor)(random_state=0, **options)

    if family == "boosting":
        depth = {"max_depth": 8, "learning_rate": 0.6} if is_loose else {"max_depth": 3}
        trees = 15 if classes > 4 else 60
        return pick(
            ensemble.GradientBoostingClassifier,
            ensemble.GradientBoostingRegressor,
            n_estimators=trees,
            **depth,
        )
    if family == "forest":
        size = {"n_estimators": 3} if is_loose else {"n_estimators": 30, "min_samples_leaf": 3}
        return pick(ensemble.RandomForestClassifier, ensemble.RandomForestRegressor, **size)
    if family == "tree":
        size = {} if is_loose else {"max_depth": 6, "min_samples_leaf": 15}
        return pick(tree.DecisionTreeClassifier, tree.DecisionTreeRegressor, **size)
    if family == "network":
        size = (
            {"hidden_layer_sizes": 128, "alpha": 0, "max_iter": 300}
            if is_loose
            else {"hidden_layer_sizes": 24, "alpha": 0.3, "max_iter": 60}
        )
        return pick(
            neural_network.MLPClassifier, neural_network.MLPRegressor, learning_rate_init=0.01, **size
        )
    return linear_model.LogisticRegression(max_iter=300) if classes else linear_model.Ridge()


def numbers_of(table):
    return [name for name in table.select_dtypes("number") if name != "y"]


def fit(table, classes, family, is_named, is_loose=False):
    features, numbers = table.drop(columns="y"), numbers_of(table)
    steps = [SimpleImputer(), StandardScaler()]
    if is_named:
        texts = [name for name in features if name not in numbers]
        encoder = OneHotEncoder(handle_unknown="ignore", sparse_output=False)
        steps = [make_column_transformer((make_pipeline(*steps), numbers), (encoder, texts))]
    model = make_pipeline(*steps, learner(family, classes, is_loose))
    return model.fit(features if is_named else features.to_numpy(), table.y)


def export(model, table, is_named):
    names, numbers = list(table.drop(columns="y")), numbers_of(table)
    inputs = [(name, (FloatTensorType if name in numbers else StringTensorType)([None, 1])) for name in names]
    whole = [("input", FloatTensorType([None, len(names)]))]
    return skl2onnx.convert_sklearn(model, initial_types=inputs if is_named else whole).SerializeToString()
