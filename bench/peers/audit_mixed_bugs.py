"""The bugs of audit_mixed.py. Each edits a case, and returns the columns to blame, or the rows."""

import numpy as np
import pandas as pd

BUGS = {}


def bug(kind, proof="loss", needs_train=False):
    """`proof` says where the bug must show to count: the `loss`, what the model `uses`, or the `gap`."""

    def register(plant):
        BUGS[plant.__name__] = (kind, proof, needs_train, plant)
        return plant

    return register


def standard(case, table):
    return (table.y - case.train.y.mean()) / case.train.y.std()


def is_high(case, table):
    return table.y == 1 if case.classes else table.y > case.train.y.quantile(0.6)


def grade(case, table):
    return table.y if case.classes else np.searchsorted(case.train.y.quantile([0.25, 0.5, 0.75]), table.y)


def spoil(case, table, rows):
    count = int(rows.sum())
    if case.classes:
        table.loc[rows, "y"] = (table.y[rows] + case.random.integers(1, case.classes, count)) % case.classes
    else:
        table.loc[rows, "y"] += (
            case.random.choice([-1, 1], count) * case.random.uniform(2, 4, count) * table.y.std()
        )


@bug("leakage", "uses")
def noisy_copy(case):
    spread = case.random.uniform(0.1, 0.3)
    return case.add("aux", lambda t: 40 + 9 * (standard(case, t) + spread * case.noise(t)))


@bug("leakage", "uses")
def bent_copy(case):
    return case.add("amount", lambda t: np.exp(-0.8 * standard(case, t).clip(-4, 4) + 0.05 * case.noise(t)))


@bug("leakage", "uses")
def coded_copy(case):
    codes = case.random.permutation(10)

    def code(t):
        return codes[np.where(case.some(t, 0.04), case.random.permutation(grade(case, t)), grade(case, t))]

    return case.add("status", lambda t: np.char.add("S", code(t).astype(str)) if case.is_named else code(t))


@bug("leakage", "uses")
def partial_copy(case):
    return case.add("previous", lambda t: t.y.where(case.some(t, 0.6), case.random.choice([np.nan, -1])))


@bug("leakage", "uses")
def later_count(case):
    return case.add("visits", lambda t: case.random.poisson(4, len(t)) * is_high(case, t))


@bug("leakage", "uses")
def telling_gap(case):
    return case.add(
        "lab",
        lambda t: pd.Series(case.random.lognormal(3, 1, len(t))).mask(is_high(case, t) ^ case.some(t, 0.02)),
    )


@bug("leakage", "uses")
def blanked_feature(case):
    name = case.strong(2)
    for table in case.tables:
        table[name] = table[name].mask(is_high(case, table) & case.some(table, 0.95))
    return [name]


@bug("identifier", "uses")
def sorted_row_number(case):
    return case.add_order(case.random.choice(["record", "n", "customer_id"]), lambda place: 1000 + place)


@bug("identifier", "uses")
def sorted_timestamp(case):
    return case.add_order(case.random.choice(["created", "ts"]), lambda place: 1_600_000_000 + 3571 * place)


@bug("identifier", "uses")
def memorised_key(case):
    case.is_loose = True
    return case.add("account_id", lambda t: case.random.choice(900_000, len(t), replace=False) + 100_000)


@bug("harmful-feature")
def spurious_in_training(case):
    return case.add(
        "promo", lambda t: case.noise(t) + (standard(case, t) if t is case.train else case.noise(t))
    )


@bug("harmful-feature")
def reversed_relation(case):
    return case.add(
        "signal", lambda t: case.noise(t) + (0.7 if t is case.train else -0.7) * standard(case, t)
    )


def shift(edit):
    def plant(case):
        name = case.strong(case.random.integers(2))
        case.data[name] = edit(case, case.data[name])
        if case.random.random() < 0.5:
            case.data[case.strong(-1)] += 1.5 * case.data[case.strong(-1)].std()
        return [name]

    plant.__name__ = edit.__name__
    return bug("shift", needs_train=True)(plant)


@shift
def other_unit(case, values):
    return values * case.random.choice([0.001, 0.01, 0.4536, 2.54, 12, 1000])


@shift
def other_scale(case, values):
    return values * 1.8 + 32 if case.random.random() < 0.5 else (values - values.mean()) / values.std()


@shift
def sentinel(case, values):
    return values.mask(
        case.some(values, case.random.uniform(0.08, 0.3)), case.random.choice([-999, 9999, -1])
    )


@shift
def gone_constant(case, values):
    return values * 0 + case.random.choice([0, values.median()])


@shift
def gone_missing(case, values):
    return values.mask(case.some(values, 0.7))


@shift
def some_in_other_unit(case, values):
    return values.mask(case.some(values, 0.3), values * 100)


@bug("shift", needs_train=True)
def swapped(case):
    pair = [case.strong(0), case.strong(case.random.integers(1, 4))]
    case.data[pair] = case.data[pair[::-1]].to_numpy()
    return pair


@bug("shift", needs_train=True)
def respelled(case):
    name = case.strong_text()
    case.data[name] = case.data[name].map(case.random.choice([str.upper, lambda text: text[:3] + "."]))
    return [name]


@bug("shift", needs_train=True)
def new_category(case):
    name = case.strong_text()
    case.data[name] = case.data[name].replace(case.data[name].mode()[0], "Standard")
    return [name]


def reorder(case, change):
    case.require(not case.is_named)
    case.data = case.data[[*change(list(case.data.columns.drop("y"))), "y"]]


@bug("mapping")
def shuffled_columns(case):
    reorder(case, case.random.permutation)


@bug("mapping")
def rotated_columns(case):
    reorder(case, lambda names: names[1:] + names[:1])


@bug("mapping")
def sorted_columns(case):
    reorder(case, lambda names: sorted(names, reverse=True))


@bug("mapping")
def unaligned_labels(case):
    case.labels = case.random.permutation(case.train.y)


@bug("mapping")
def constant_model(case):
    case.after_fit = lambda last: setattr(last, "coef_", last.coef_ * 0)
    case.require(case.family == "linear")


def weak_slice(case, conditions, tables=None, wrong=0.7):
    names = [case.strong(rank) for rank in case.random.choice(4, conditions, replace=False)]
    cuts = case.data[names].quantile(1 - 0.13 ** (1 / conditions))
    for table in tables or [case.data]:
        rows = (table[names] > cuts).all(axis=1)
        case.require(40 < rows.sum() < 0.25 * len(rows))
        spoil(case, table, rows & case.some(rows, wrong))
    return names


@bug("weak-slice")
def mistaught_slice(case):
    return weak_slice(case, 2, [case.train], 0.9)


@bug("weak-slice")
def noisy_slice(case):
    return weak_slice(case, case.random.integers(1, 3), case.tables, 0.5)


@bug("weak-slice")
def one_condition(case):
    return weak_slice(case, 1)


@bug("weak-slice")
def two_conditions(case):
    return weak_slice(case, 2)


@bug("weak-slice")
def three_conditions(case):
    return weak_slice(case, 3)


@bug("weak-slice")
def other_law_in_a_group(case):
    name = case.strong_text(-1)
    rows = case.data[name] == case.data[name].value_counts().index[1]
    case.data.loc[rows, "y"] = case.data.y.max() + case.data.y.min() - case.data.y[rows]
    return [name]


def wrong_labels(case, table):
    rows = case.some(table, case.random.uniform(0.06, 0.15))
    spoil(case, table, rows)
    case.rows = np.flatnonzero(rows).tolist()


@bug("label-noise", None, needs_train=True)
def wrong_training_labels(case):
    wrong_labels(case, case.train)


@bug("label-noise")
def wrong_test_labels(case):
    wrong_labels(case, case.data)


@bug("label-noise")
def wrong_labels_throughout(case):
    wrong_labels(case, case.train)
    wrong_labels(case, case.data)


@bug("mapping")
def two_out_of_order(case):
    other = {case.strong(0): case.strong(2), case.strong(2): case.strong(0)}
    reorder(case, lambda names: [other.get(name, name) for name in names])


@bug("overlap", None, needs_train=True)
def copied_rows(case):
    count = min(len(case.train), int(case.random.uniform(0.05, 0.5) * len(case.data)))
    case.data = pd.concat([case.data[count:], case.train[:count]], ignore_index=True)
    case.rows = list(range(len(case.data) - count, len(case.data)))


@bug("overfit", "gap", needs_train=True)
def memorised(case):
    case.is_loose, case.train = True, case.train[:400].copy()


def rescale(factor, offset):
    def change(last):
        last.coef_, last.intercept_ = last.coef_ * factor, last.intercept_ * factor + offset

    return change


@bug("calibration")
def too_sure(case):
    case.require(case.family == "linear" and case.classes)
    case.after_fit = rescale(5, 0)


@bug("calibration")
def too_timid(case):
    case.require(case.family == "linear" and case.classes)
    case.after_fit = rescale(0.3, 0)


@bug("calibration")
def undersampled(case):
    case.require(case.classes == 2)
    case.train = case.train[(case.train.y == 1) | case.some(case.train, 0.15)].reset_index(drop=True)
