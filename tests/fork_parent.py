"""Imports the packages named as arguments, and then forks a Python for each line of its input.

It never imports hivlib and never runs a cell, so no fork can see what another has done.
"""

import atexit
import gc
import importlib
import io
import json
import os
import signal
import sys
from pathlib import Path


def load(packages):
    os.environ["JPY_PARENT_PID"] = str(os.getpid())  # a kernel ends if this process does
    for name in packages:
        importlib.import_module(name)
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    figure.subplots().set_title("$x$")  # the first formula builds matplotlib's parser
    figure.savefig(io.BytesIO(), format="svg")


def run(code, arguments, cwd, env, success):
    """Act as `python -c code arguments`. If that succeeds, make the file that `success` names."""
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # the pipes belong to the parent
    os.dup2(2, 1)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    sys.argv = ["-c", *arguments]
    sys.path[:0] = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    gc.enable()
    try:
        exec(code, {"__name__": "__main__"})
    except SystemExit as stop:
        if stop.code:
            raise
    if success:
        Path(success).touch()


def leave():
    """Without freeing every object one by one."""
    try:
        sys.__stdout__.flush()
    finally:
        os._exit(0)


def main():
    atexit.register(leave)  # the first to be registered runs last
    gc.disable()
    load(sys.argv[1:])
    gc.freeze()  # so that no fork searches the packages for garbage
    gc.set_threshold(50_000)
    signal.signal(signal.SIGCHLD, lambda *_: os.wait())
    for line in sys.stdin:
        child = os.fork()
        if not child:
            return run(**json.loads(line))
        print(child, flush=True)


if __name__ == "__main__":
    sys.modules["rfc3987_syntax"] = None  # see JUPYTER_BOOK in course.py
    main()
