"""A pytest plugin, loaded before any test is, that spares each process work which tests nothing."""

import gc
import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the processes share the cores
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or a hundred of them would each compile hivlib
sys.dont_write_bytecode = False
sys.modules["rfc3987_syntax"] = None  # see JUPYTER_BOOK in course.py
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()  # all that is loaded by now stays to the end, so do not search it for garbage
