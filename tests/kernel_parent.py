"""A process that loads the large packages once, and then forks a kernel for each line of input.

It never imports hivlib and never runs a cell, so no notebook can see what another has done.
"""

import atexit
import gc
import importlib
import io
import json
import os
import signal
import sys

PACKAGES = """
    anywidget ipykernel.debugger ipykernel.kernelapp latex2mathml.converter
    markdown_it matplotlib.pyplot numpy.f2py numpy.testing pandas pandas.plotting._matplotlib
    scipy.integrate scipy.optimize scipy.stats sympy sympy.codegen.ast sympy.combinatorics
    sympy.physics.units sympy.printing.numpy sympy.tensor.tensor tqdm yaml
"""


def load():
    os.environ["JPY_PARENT_PID"] = str(os.getpid())  # a kernel ends if this process does
    # A kernel sets this too, but matplotlib reads it only once.
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    for name in PACKAGES.split():
        importlib.import_module(name)
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    figure.subplots().set_title("$x$")  # the first formula builds matplotlib's parser
    figure.savefig(io.BytesIO(), format="svg")


def become_kernel(arguments, folder):
    from ipykernel.kernelapp import launch_new_instance

    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # the pipes belong to the parent
    os.dup2(2, 1)
    os.chdir(folder)
    gc.enable()
    launch_new_instance(arguments)
    sys.exit()


def main():
    atexit.register(os._exit, 0)  # this runs last, and spares freeing every object one by one
    gc.disable()
    load()
    gc.freeze()  # so that no kernel searches the packages for garbage
    gc.set_threshold(50_000)
    signal.signal(signal.SIGCHLD, lambda *_: os.wait())
    for line in sys.stdin:
        if child := os.fork():
            print(child, flush=True)
        else:
            become_kernel(*json.loads(line))


if __name__ == "__main__":
    main()
