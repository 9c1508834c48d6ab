"""The bugs of the audit's suite. Each changes a case's tables and says which finding should come first."""

import numpy as np
import pandas as pd

BUGS = {}


def bug(kind, needs_train=False):
    def register(plant):
        BUGS[plant.__name__] = (kind, needs_train, plant)
        return plant

    return register


def add_column(case, name, make, in_data=None):
    case.train.insert(1, name, make(case.train))
    case.data.insert(1, name, (in_data or make)(case.data))
    return name


def score(case, table):
    """The target, standardised."""
    return (table.y - case.train.y.mean()) / case.train.y.std()


def some(case, table, share):
    return case.random.random(len(table)) < share


def noise(case, table, spread=1.0):
    return case.random.normal(0, spread, len(table))


def corrupt(case, table, rows):
    """Gives the rows another class, or another row's number."""
    if case.classes:
        table.loc[rows, "y"] = (
            table.y[rows] + case.random.integers(1, case.classes, rows.sum())
        ) % case.classes
    else:
        table.loc[rows, "y"] = case.random.choice(table.y, rows.sum())


@bug("leakage")
def noisy_copy(case):
    return add_column(case, "extra", lambda t: 50 + 10 * (score(case, t) + noise(case, t, 0.3)))


@bug("leakage")
def faint_consequence(case):
    return add_column(
        case, "extra", lambda t: case.random.poisson(np.exp(0.5 + 0.9 * score(case, t).clip(-2, 2)))
    )


@bug("leakage")
def leak_by_missing(case):
    def make(table):
        is_high = (score(case, table) > 0.3) ^ some(case, table, 0.03)
        return np.where(is_high, np.nan, noise(case, table) + 5)

    return add_column(case, "extra", make)


@bug("leakage")
def leak_in_some_rows(case):
    return add_column(case, "extra", lambda t: np.where(some(case, t, 0.3), t.y, -1))


@bug("identifier")
def sorted_row_number(case):
    both = pd.concat([case.train, case.data], ignore_index=True)
    order = (score(case, both) + noise(case, both, 0.5)).rank(method="first").to_numpy()
    count = len(case.train)
    return add_column(case, "extra", lambda t: order[:count] + 1000, lambda t: order[count:] + 1000)


@bug("identifier")
def timestamp(case):
    return add_column(case, "extra", lambda t: (1.6e9 + 5e6 * (score(case, t) + noise(case, t, 1.5))).round())


@bug("harmful-feature")
def spurious(case):
    return add_column(
        case, "extra", lambda t: score(case, t) + noise(case, t), lambda t: noise(case, t, 2**0.5)
    )


@bug("harmful-feature")
def reversed_relation(case):
    return add_column(
        case,
        "extra",
        lambda t: score(case, t) + noise(case, t, 2),
        lambda t: noise(case, t, 2) - score(case, t),
    )


@bug("shift", needs_train=True)
def changed_unit(case):
    case.data[case.strong] *= 12
    return case.strong


@bug("shift", needs_train=True)
def sentinel(case):
    case.data.loc[some(case, case.data, 0.15), case.strong] = -999
    return case.strong


@bug("shift", needs_train=True)
def gone_constant(case):
    case.data[case.strong] = case.train[case.strong].median()
    return case.strong


@bug("shift", needs_train=True)
def gone_missing(case):
    case.data.loc[some(case, case.data, 0.5), case.strong] = np.nan
    return case.strong


@bug("shift", needs_train=True)
def respelled(case):
    if not case.category:
        for table in (case.train, case.data):
            table[case.strong] = "band " + (table[case.strong].rank(pct=True) * 5.99).astype(int).astype(str)
    column = case.category or case.strong
    case.data[column] = case.data[column].str.upper()
    return column


@bug("shift", needs_train=True)
def swapped(case):
    case.data[[case.strong, case.second]] = case.data[[case.second, case.strong]].to_numpy()
    return case.strong


@bug("mapping")
def shuffled_order(case):
    case.number_categories()
    case.data = case.data[[*case.random.permutation(case.data.columns.drop("y")), "y"]]


@bug("mapping")
def two_out_of_order(case):
    case.number_categories()
    other = {case.strong: case.second, case.second: case.strong}
    case.data = case.data[[other.get(name, name) for name in case.data.columns]]
    return case.strong


@bug("mapping")
def misaligned_labels(case):
    case.data["y"] = case.random.permutation(case.data.y)


def in_slice(case, table):
    return (table[case.second] > case.train[case.second].quantile(0.7)) & (
        table[case.strong] > case.train[case.strong].median()
    )


@bug("weak-slice")
def slice_changed(case):
    rows = in_slice(case, case.data)
    if case.classes:
        corrupt(case, case.data, rows & some(case, case.data, 0.8))
    else:
        case.data.loc[rows, "y"] += noise(case, case.data, 2 * case.train.y.std())[rows]
    return case.second


@bug("weak-slice")
def slice_mistaught(case):
    rows = in_slice(case, case.train)
    if case.classes:
        corrupt(case, case.train, rows)
    else:
        case.train.loc[rows, "y"] -= 2 * case.train.y.std()
    return case.second


@bug("label-noise", needs_train=True)
def noisy_training_labels(case):
    corrupt(case, case.train, some(case, case.train, 0.12))


@bug("label-noise")
def noisy_labels(case):
    corrupt(case, case.data, some(case, case.data, 0.12))


@bug("overlap", needs_train=True)
def copied_rows(case):
    case.data = pd.concat([case.data, case.train.sample(len(case.data) // 6, random_state=0)]).sample(
        frac=1, random_state=0
    )


@bug("overfit", needs_train=True)
def memorised(case):
    case.train = case.train[:400]
    case.is_unrestrained = True


@bug("calibration")
def miscalibrated(case):
    if case.classes:
        case.weights = np.where(case.train.y == case.train.y.value_counts().idxmin(), 8.0, 1.0)
    else:
        case.taught = 0.6 * case.train.y
