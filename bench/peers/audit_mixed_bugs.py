"""The bugs of audit_mixed.py that lie in a column. Each edits a case, and returns the columns to blame."""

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
