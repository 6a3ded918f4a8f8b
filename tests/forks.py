"""Starts kernels and small builds as forks of `fork_parent.py`, which saves seconds of imports.

Only Linux does so. Windows cannot fork, and on macOS the system's libraries may not survive it.
"""

import atexit
import json
import os
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

import once
import psutil
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner

AVAILABLE = sys.platform == "linux"
FOR_HIVLIB = "anywidget latex2mathml.converter matplotlib.pyplot pandas scipy.integrate sympy"
FOR_KERNELS = f"""{FOR_HIVLIB} ipykernel.debugger ipykernel.kernelapp markdown_it numpy.f2py
    numpy.testing pandas.plotting._matplotlib scipy.stats sympy.codegen.ast sympy.combinatorics
    sympy.physics.units sympy.printing.numpy sympy.tensor.tensor tqdm yaml"""
FOR_BUILDS = f"""{FOR_HIVLIB} jupyter_book.cli.main jupyter_book.sphinx myst_nb.sphinx_ext
    sphinx.builders.html sphinx.builders.latex sphinx_book_theme sphinxcontrib.bibtex"""
KERNEL = f"""import runpy; runpy.run_path({once.__file__!r})["install"]()
from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"""
INLINE = "module://matplotlib_inline.backend_inline"  # a kernel sets this too late for a fork
ONE_AT_A_TIME = threading.Lock()  # a build asks for its kernels from several threads


@cache
def parent(packages, **settings):
    """The process to fork from, which ends when this one does."""
    command = [sys.executable, "-P", Path(__file__).with_name("fork_parent.py"), *packages.split()]
    env, pipe = settings | os.environ | {"PYTHONPATH": ""}, subprocess.PIPE
    process = subprocess.Popen(command, env=env, stdin=pipe, stdout=pipe, text=True)
    atexit.register(process.communicate)  # which closes its input, and waits
    return process


def fork(source, code, arguments, cwd, env, success=None):
    """Gives the new process's number."""
    request = dict(code=code, arguments=arguments, cwd=cwd, env=env, success=success)
    with ONE_AT_A_TIME:
        print(json.dumps(request, default=str), file=source.stdin, flush=True)
        return int(source.stdout.readline())


def build(*arguments, cwd, env):
    """Whether Python succeeds with these arguments, which are `-c`, some code, and any more."""
    if not AVAILABLE:
        return subprocess.run([sys.executable, *arguments], cwd=cwd, env=env).returncode == 0
    _, code, *rest = arguments
    with tempfile.TemporaryDirectory() as folder:
        success = Path(folder, "success")
        with suppress(psutil.NoSuchProcess):
            psutil.Process(fork(parent(FOR_BUILDS), code, rest, cwd, env, success)).wait()
        return success.exists()


class KernelProcess(psutil.Process):
    """As much of `Popen` as Jupyter asks for."""

    stdin = stdout = stderr = None

    def poll(self):
        return None if self.is_running() else 0


class ForkingProvisioner(LocalProvisioner):
    async def launch_kernel(self, cmd, *, cwd, env, **_):
        with ONE_AT_A_TIME:
            source = parent(FOR_KERNELS, MPLBACKEND=INLINE, PYDEVD_DISABLE_FILE_VALIDATION="1")
        self.process = KernelProcess(fork(source, KERNEL, cmd[cmd.index("-f") :], cwd, env))
        return self.connection_info


def kernel_manager(**options):
    kernel = AsyncKernelManager(**options)
    if AVAILABLE:
        kernel.provisioner = ForkingProvisioner(kernel_spec=kernel.kernel_spec, parent=kernel)
    return kernel
