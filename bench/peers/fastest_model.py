"""The quickest way to call a benchmark's model from Python, found by trying each."""

import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

os.environ["ORT_DISABLE_TELEMETRY"] = "1"
import numpy as np  # noqa: E402
import onnxruntime  # noqa: E402

Predict = Callable[[np.ndarray], np.ndarray]


def seconds_of(work: Callable[[], object], runs: int = 1) -> float:
    """The best of some runs."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def by_runtime(folder: Path, threads: int, step: int) -> Predict:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    session = onnxruntime.InferenceSession(folder / "model.onnx", options)
    name = session.get_inputs()[0].name

    def predict(cells: np.ndarray) -> np.ndarray:
        cells = np.ascontiguousarray(cells, np.float32)
        pieces = (cells[start : start + step] for start in range(0, len(cells), step))
        return np.concatenate([session.run(None, {name: piece})[0].ravel() for piece in pieces])

    return predict


def candidates(folder: Path) -> Iterator[tuple[str, Predict]]:
    for threads in sorted({1, os.cpu_count()}):
        for step in (1024, 4096, 65536):
            yield f"ONNX Runtime, threads {threads}, rows {step}", by_runtime(folder, threads, step)
    if (folder / "model.json").exists():
        import xgboost

        yield "XGBoost", xgboost.Booster(model_file=folder / "model.json").inplace_predict


def fastest_model(folder: Path, rows: np.ndarray, batch: int = 50_000) -> tuple[str, Predict]:
    """The way's name, and the model. `batch` is about how many rows the peer sends at once."""
    picks = np.random.default_rng(0).integers(len(rows), size=(batch, rows.shape[1]))
    mixed = np.take_along_axis(rows, picks, axis=0)
    return min(candidates(folder), key=lambda way: seconds_of(lambda: way[1](mixed), runs=3))
