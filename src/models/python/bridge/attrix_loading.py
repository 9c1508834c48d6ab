"""Loads the user's model, and finds out what it takes and gives."""

import importlib.util
import math
import pickle
import re
import sys
import warnings
from pathlib import Path


class Refusal(Exception):
    """Attrix shows this after the model's name, with no traceback."""


def load(file, member):
    path = Path(file)
    sys.argv = [file]
    # Modules beside a script come first, as when it is run. Those beside a pickle must not hide any.
    sys.path.insert(0 if member else len(sys.path), str(path.parent))
    # A model in a subfolder may need the project's own packages, as it did in a notebook.
    sys.path.append(str(Path.cwd()))
    with warnings.catch_warnings(record=True) as caught:
        model = import_member(path, member) if member else unpickle(path)
    if not (callable(model) or callable(getattr(model, "predict", None))):
        raise Refusal(
            f"holds a {type(model).__name__}, which cannot predict. "
            "Choose a fitted model, or write a function that predicts and name it as FILE.py:NAME."
        )
    # The libraries warn of pickles from other releases, which may then predict wrongly.
    return model, [str(warning.message) for warning in caught if "version" in str(warning.message)][:1]


def import_member(path, member):
    name = "attrix_user_model" if path.stem in sys.modules else path.stem
    spec = importlib.util.spec_from_file_location(name, path)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    if hasattr(module, member):
        return getattr(module, member)
    own = [key for key, value in vars(module).items() if getattr(value, "__module__", None) == name]
    raise Refusal(f"names nothing in its file, which defines {', '.join(own) or 'no function'}.")


def unpickle(path):
    try:
        import joblib
    except ImportError:
        return pickle.loads(path.read_bytes())
    return joblib.load(path)


def library_of(model):
    return type(model).__module__.split(".")[0]


def last_step(model):
    model = getattr(model, "best_estimator_", model)
    return last_step(model.steps[-1][1]) if hasattr(model, "steps") else model


def describe(model, load_warnings):
    names = input_names(model)
    classes = getattr(model, "classes_", None)
    is_estimator = hasattr(model, "get_params") and hasattr(model, "fit")
    trees, missing, saved = own_format(model)
    width = int(getattr(model, "n_features_in_", 0))
    description = {
        "names": names,
        "width": width or None,
        "classes": [str(label) for label in classes] if classes is not None and len(classes) else None,
        "categories": describe_categories(model, names or [str(at) for at in range(width)]),
        "hasScores": hasattr(model, "decision_function"),
        "estimator": describe_estimator(model) if is_estimator else None,
        "trees": trees,
        "missing": missing,
        "warnings": load_warnings,
    }
    return {key: value for key, value in description.items() if value is not None}, saved


def describe_categories(model, names):
    found = encoded_columns(getattr(model, "best_estimator_", model), names)
    described = {}
    for name, categories in (*found, *booster_categories(model, names)):
        levels = [level for level in categories if level is not None and level == level]
        if all(isinstance(level, str) for level in levels):
            described[name] = {"known": levels, "isText": True}
        elif all(isinstance(level, (int, float)) and level % 1 == 0 for level in levels):
            described[name] = {"known": [str(int(level)) for level in levels], "isText": False}
    return described


def booster_categories(model, names):
    """The columns that a bare LightGBM model got as categories of pandas, each with those, if it tells."""
    model = getattr(model, "best_estimator_", model)
    if library_of(model) != "lightgbm" or not names:
        return []
    booster = getattr(model, "booster_", model)
    lists, columns = booster.pandas_categorical or [], sorted(booster.params.get("categorical_column", []))
    return [(names[at], lists[own]) for own, at in enumerate(columns)] if len(lists) == len(columns) else []


def describe_estimator(model):
    settings = sorted(getattr(model, "best_estimator_", model).get_params().items())
    title = type(last_step(model)).__name__
    # Functions print their address, which differs from run to run.
    return {"title": title, "settings": re.sub(" at 0x[0-9a-fA-F]+", "", f"{title}{settings}")}


def input_names(model):
    names = getattr(model, "feature_names_in_", None)
    for attribute in ("feature_names_", "feature_names", "feature_name"):
        if names is None:
            names = getattr(model, attribute, None)
    names = [] if names is None else [str(name) for name in (names() if callable(names) else names)]
    # The libraries number the columns of an array.
    is_numbered = all(name in (str(at), f"Column_{at}", f"f{at}") for at, name in enumerate(names))
    return None if is_numbered else names


def own_format(model):
    """A bare XGBoost or LightGBM model in its library's format, from which Attrix gets exact values."""
    model = getattr(model, "best_estimator_", model)
    if library_of(model) == "xgboost":
        booster = model.get_booster() if hasattr(model, "get_booster") else model
        missing = getattr(model, "missing", None)
        is_number = missing is not None and math.isfinite(missing)
        return "xgboost-binary", float(missing) if is_number else None, bytes(booster.save_raw("ubj"))
    if library_of(model) == "lightgbm":
        return "lightgbm", None, getattr(model, "booster_", model).model_to_string().encode()
    return None, None, b""


def encoded_columns(step, names):
    """The columns that go straight to an encoder, or only through imputers, each with its categories."""
    if hasattr(step, "steps"):
        firsts = [part for _, part in step.steps if type(part).__name__ != "SimpleImputer"]
        yield from encoded_columns(firsts[0], names) if firsts else ()
    elif hasattr(step, "transformers_"):
        for _, part, columns in step.transformers_:
            yield from encoded_columns(part, chosen_columns(columns, names))
    elif len(getattr(step, "categories_", ())) == len(names) > 0:
        yield from ((name, step.categories_[at].tolist()) for at, name in enumerate(names))
    elif (inner := inner_step(step)) is not None:
        yield from encoded_columns(inner, names)


def inner_step(step):
    """What a wrapper hands its rows to. Histogram gradient boosting has an encoder of its own."""
    for attribute in ("_preprocessor", "regressor_", "estimator_"):
        # Bagging and feature elimination have an estimator_ too, which is not fitted or gets other columns.
        inner = getattr(step, attribute, None)
        if getattr(inner, "n_features_in_", -1) == getattr(step, "n_features_in_", None):
            return inner
    return None


def chosen_columns(columns, names):
    """A ColumnTransformer takes names, positions, a mask or a slice."""
    if isinstance(columns, slice):
        is_by_name = isinstance(columns.start, str) or isinstance(columns.stop, str)
        return [] if is_by_name else names[columns]
    columns = columns.tolist() if hasattr(columns, "tolist") else columns
    if not isinstance(columns, (list, tuple)):
        return []
    if all(isinstance(column, str) for column in columns):
        return list(columns)
    if all(type(column).__name__.startswith("bool") for column in columns):
        return [name for at, name in enumerate(names) if at < len(columns) and columns[at]]
    return [names[at] for at in columns] if all(-len(names) <= at < len(names) for at in columns) else []
