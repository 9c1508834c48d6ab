"""Times Woodelf. Usage: run_woodelf.py MODEL.json DATA.csv BACKGROUND.csv ROW_COUNT REPEATS"""

import json
import sys
import time

import pandas as pd
import xgboost
from woodelf import WoodelfExplainer

model_file, data_file, background_file, row_count, repeats = sys.argv[1:]
model = xgboost.XGBRegressor()
model.load_model(model_file)
rows, background = (pd.read_csv(file).drop(columns="MedHouseVal") for file in (data_file, background_file))
rows = rows[: int(row_count)]

times = []
for _ in range(int(repeats)):
    start = time.perf_counter()
    values = WoodelfExplainer(model, background).shap_values(rows, verbose=False)
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": min(times), "values": values.tolist()}))
