"""The sampling estimators of shap and shapiq, as functions of a row, a budget in model rows and a seed."""

import importlib.util
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import shap
from fastest_model import fastest_model
from shapiq.approximator import LeverageSHAP, OddSHAP, RegressionMSR

warnings.simplefilter("ignore")
ODD_SHAP = "shapiq OddSHAP" + ("" if importlib.util.find_spec("lightgbm") else " without LightGBM")
# Coalitions that are mixed with the background at once, so that their rows stay in the cache.
STEP = 128


class Peers:
    def __init__(self, folder: Path, row_count: int) -> None:
        self.rows = (
            pd.read_csv(folder / "labelled.csv").drop(columns="label").to_numpy(np.float32)[:row_count]
        )
        self.background = pd.read_csv(folder / "background.csv").to_numpy(np.float32)
        self.way, self.model = fastest_model(folder, self.background, STEP * len(self.background))
        self.sent = 0
        masker = shap.maskers.Independent(self.background, max_samples=len(self.background))
        self.permutation_explainer = shap.PermutationExplainer(self.predict, masker)
        self.kernel_explainer = shap.KernelExplainer(self.predict, self.background)
        self.estimators = {
            "shap Kernel": self.kernel,
            "shap Permutation": self.permutation,
            "shapiq LeverageSHAP": self.by_shapiq(LeverageSHAP),
            ODD_SHAP: self.by_shapiq(OddSHAP),
            "shapiq RegressionMSR": self.by_shapiq(RegressionMSR, index="SV"),
        }

    def predict(self, cells: np.ndarray) -> np.ndarray:
        self.sent += len(cells)
        return self.model(cells)

    def kernel(self, row: np.ndarray, budget: int, seed: int) -> np.ndarray:
        np.random.seed(seed)
        # Without l1_reg=0, shap keeps only ten features.
        coalitions = budget // len(self.background)
        return self.kernel_explainer.shap_values(row, nsamples=coalitions, l1_reg=0, silent=True)

    def permutation(self, row: np.ndarray, budget: int, seed: int) -> np.ndarray:
        np.random.seed(seed)
        # It skips a background row at each step that leaves it as it was, so the budget buys more orders.
        differs = row != self.background
        orders = max(1, round(budget / (2 * differs.sum() + len(self.background))))
        steps = orders * (2 * differs.any(axis=0).sum() + 1)
        return self.permutation_explainer(row[None], max_evals=steps, silent=True).values[0]

    def by_shapiq(self, approximator: type, **settings: str):
        """Plays a game that is quicker than shapiq's imputer, among only the columns that ever differ."""

        def estimate(row: np.ndarray, budget: int, seed: int) -> np.ndarray:
            players = np.flatnonzero((row != self.background).any(axis=0))

            def worths(coalitions: np.ndarray) -> np.ndarray:
                kept = np.zeros((len(coalitions), 1, len(row)), bool)
                kept[:, 0, players] = coalitions
                mixed = np.where(kept, row, self.background).reshape(-1, len(row))
                return self.predict(mixed).reshape(len(coalitions), -1).mean(axis=1, dtype=float)

            def game(coalitions: np.ndarray) -> np.ndarray:
                starts = range(0, len(coalitions), STEP)
                return np.concatenate([worths(coalitions[start : start + STEP]) for start in starts])

            estimator = approximator(n=len(players), random_state=seed, **settings)
            found = estimator.approximate(budget // len(self.background), game)
            values = np.zeros(len(row))
            values[players] = [found[(player,)] for player in range(len(players))]
            return values

        return estimate
