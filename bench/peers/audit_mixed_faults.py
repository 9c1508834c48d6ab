"""The bugs of audit_mixed.py that lie in the order of columns, the labels, the rows or the model."""

import numpy as np
import pandas as pd
from audit_mixed_bugs import bug, spoil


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
