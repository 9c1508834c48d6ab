"""Times a peer's exact values for trees. Usage: run_trees.py PEER FOLDER DATA.csv BACKGROUND.csv ROWS REPEATS

A BACKGROUND of "-" asks for path-dependent values.
Building the explainer and a first small call are not timed.
"""

import json
import pickle
import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xgboost


def by_woodelf(model, background):
    from woodelf import WoodelfExplainer

    explainer = WoodelfExplainer(model, background)
    return lambda rows: explainer.shap_values(rows, verbose=False)


def by_shap(model, background):
    import shap

    masker = shap.maskers.Independent(background.to_numpy(), max_samples=len(background))
    explainer = shap.TreeExplainer(model, masker, feature_perturbation="interventional")
    return lambda rows: explainer.shap_values(rows.to_numpy(), check_additivity=False)


def by_shapiq(model, background):
    import shapiq

    explainer = shapiq.TreeExplainer(
        model, mode="interventional", reference_dataset=background.to_numpy(), backend="shapiq"
    )
    players = [(player,) for player in range(background.shape[1])]
    return lambda rows: [[found[p] for p in players] for found in explainer.explain_X(rows.to_numpy())]


def by_xgboost(model, _):
    booster = model.get_booster()
    return lambda rows: booster.predict(xgboost.DMatrix(rows.to_numpy()), pred_contribs=True)[:, :-1]


def read_model(folder: Path):
    if (folder / "model.pkl").exists():
        return pickle.loads((folder / "model.pkl").read_bytes())
    is_classifier = "binary:logistic" in (folder / "model.json").read_text()
    model = xgboost.XGBClassifier() if is_classifier else xgboost.XGBRegressor()
    model.load_model(folder / "model.json")
    return model


def read_features(file: str) -> pd.DataFrame:
    """The last column is the target. The trees compare in single precision."""
    return pd.read_csv(file).iloc[:, :-1].astype(np.float32)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    peer, folder, data_file, background_file, row_count, repeats = sys.argv[1:]
    prepare = {"Woodelf": by_woodelf, "shap": by_shap, "shapiq": by_shapiq, "XGBoost": by_xgboost}[peer]
    rows = read_features(data_file)[: int(row_count)]
    explain = prepare(
        read_model(Path(folder)), None if background_file == "-" else read_features(background_file)
    )
    # Woodelf compiles nothing, and takes nearly as long for one row as for all.
    if peer != "Woodelf":
        explain(rows[:1])

    times = []
    for _ in range(int(repeats)):
        start = time.perf_counter()
        values = explain(rows)
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "values": np.asarray(values, float).tolist()}))
