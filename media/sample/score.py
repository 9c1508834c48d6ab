"""Scores the sample's loans. You need not run this: it shows what Attrix adds to your code.

Click "Attrix: Audit" above a line that names a file, and then hover a quoted column name.
"""

from pathlib import Path

import onnxruntime
import pandas as pd

HERE = Path(__file__).parent

loans = pd.read_csv(HERE / "loans.csv")
model = onnxruntime.InferenceSession(HERE / "model.onnx")

CATEGORIES = ["education", "employment", "region"]
NUMBERS = ["reminders_sent", "age", "income", "savings", "credit_score", "loan_amount"]

inputs = {name: loans[[name]].to_numpy(object) for name in CATEGORIES}
inputs |= {name: loans[[name]].to_numpy("float32") for name in NUMBERS}
inputs["owns_home"] = loans[["owns_home"]].to_numpy(bool)
predicted = model.run(None, inputs)[0]

print(f"Accuracy: {(predicted == loans['outcome']).mean():.1%}")
