"""Writes the bundled sample: synthetic loans from a known causal graph, and a model that learnt a leak.

Usage: python scripts/sample.py
"""

from pathlib import Path

import numpy as np
import pandas as pd
import skl2onnx
from sklearn.compose import make_column_transformer
from sklearn.ensemble import GradientBoostingClassifier
from sklearn.impute import SimpleImputer
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import OneHotEncoder

FOLDER = Path(__file__).parent.parent / "media" / "sample"
TRAINING_ROWS = 2000
HELD_OUT_ROWS = 1000
TARGET = "outcome"
NUMBERS = ["age", "income", "savings", "credit_score", "loan_amount", "reminders_sent"]
CATEGORIES = ["education", "employment", "region"]


def round_to(values: np.ndarray, step: int) -> np.ndarray:
    return (np.round(values / step) * step).astype(int)


def simulate_loans(count: int) -> pd.DataFrame:
    """Draws each column from its causes. The sample's README states these equations: keep them in step."""
    random = np.random.default_rng(0)

    def noise(spread: float) -> np.ndarray:
        return random.normal(0, spread, count)

    def happens(log_odds: np.ndarray) -> np.ndarray:
        return random.logistic(size=count) < log_odds

    age = random.triangular(21, 36, 70, count).round().astype(int)
    decades = (age - 40) / 10
    level = random.choice(3, count, p=[0.4, 0.4, 0.2])
    region = random.choice(["north", "east", "south", "west"], count)

    temporary = happens(-1 - 0.5 * decades - 0.5 * level)
    steady_work = random.choice(["salaried", "freelance"], count, p=[0.75, 0.25])
    income = round_to(38_000 * np.exp(0.12 * decades + 0.25 * level - 0.3 * temporary + noise(0.25)), 500)
    savings = round_to(0.2 * income * np.exp(0.3 * decades + noise(0.7)), 100)
    owns_home = happens(0.7 * decades + 1.5 * np.log(income / 50_000))
    credit_score = 670 + 12 * decades + 20 * np.log(savings / 10_000) - 25 * temporary + noise(45)
    credit_score = round_to(credit_score.clip(300, 850), 1)
    loan_amount = round_to(14_000 * np.sqrt(income / 50_000) * np.exp(0.15 * owns_home + noise(0.45)), 500)

    burden = np.log(loan_amount / (0.3 * income))
    unpaid = happens(
        -1.7
        + (1.5 + temporary) * burden
        - 0.016 * (credit_score - 670)
        - 0.5 * np.log(savings / 10_000)
        + 0.8 * temporary
        - 0.5 * owns_home
    )
    return pd.DataFrame(
        {
            "age": age,
            "education": np.array(["school", "bachelor", "master"])[level],
            "employment": np.where(temporary, "temporary", steady_work),
            "region": region,
            "income": income,
            "savings": pd.Series(savings, dtype="Int64").mask(random.random(count) < 0.06),
            "owns_home": owns_home,
            "credit_score": credit_score,
            "loan_amount": loan_amount,
            # The leak: reminders go out after the loan is granted, mostly to those who do not pay.
            "reminders_sent": random.poisson(np.where(unpaid, 3.0, 0.6)),
            TARGET: np.where(unpaid, "unpaid", "repaid"),
        }
    )


def model_inputs(loans: pd.DataFrame) -> pd.DataFrame:
    types = dict.fromkeys(NUMBERS, np.float32) | dict.fromkeys(CATEGORIES, object)
    return loans.drop(columns=TARGET).astype(types)


def train(loans: pd.DataFrame) -> Pipeline:
    encode = make_column_transformer(
        (SimpleImputer(strategy="median"), NUMBERS),
        (OneHotEncoder(handle_unknown="ignore", sparse_output=False), CATEGORIES),
        ("passthrough", ["owns_home"]),
    )
    trees = GradientBoostingClassifier(
        n_estimators=100, learning_rate=0.06, min_samples_leaf=20, random_state=0
    )
    return make_pipeline(encode, trees).fit(model_inputs(loans), loans[TARGET])


def lead_with_telling_row(loans: pd.DataFrame, model: Pipeline) -> pd.DataFrame:
    """Puts first a sound borrower who repaid, but whom the model condemns for the reminders alone."""
    inputs = model_inputs(loans)
    risk = model.predict_proba(inputs)[:, 1]
    risk_without_reminders = model.predict_proba(inputs.assign(reminders_sent=np.float32(0)))[:, 1]
    eligible = (loans[TARGET] == "repaid") & loans["savings"].notna() & (loans["credit_score"] > 690)
    first = loans.index[np.argmax((risk - risk_without_reminders) * eligible)]
    return pd.concat([loans.loc[[first]], loans.drop(index=first)])


def main() -> None:
    loans = simulate_loans(TRAINING_ROWS + HELD_OUT_ROWS)
    training, held_out = loans[:TRAINING_ROWS], loans[TRAINING_ROWS:]
    model = train(training)
    exported = skl2onnx.to_onnx(
        model, model_inputs(training)[:1], name="loans", target_opset={"": 17, "ai.onnx.ml": 3}
    )
    FOLDER.mkdir(parents=True, exist_ok=True)
    (FOLDER / "model.onnx").write_bytes(exported.SerializeToString())
    training.to_csv(FOLDER / "loans-train.csv", index=False)
    lead_with_telling_row(held_out, model).to_csv(FOLDER / "loans.csv", index=False)


if __name__ == "__main__":
    main()
