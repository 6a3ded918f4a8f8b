"""Starts each notebook's kernel as a fork of `kernel_parent.py`, which saves seconds of imports."""

import atexit
import json
import subprocess
import sys
from functools import cache
from pathlib import Path

import psutil
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner


@cache
def parent(**env):
    """The process to fork from, which ends when this one does."""
    command = [sys.executable, "-P", Path(__file__).with_name("kernel_parent.py")]
    pipe = subprocess.PIPE
    process = subprocess.Popen(command, env=env, stdin=pipe, stdout=pipe, text=True)
    atexit.register(process.communicate)  # which closes its input, and waits
    return process


class Fork(psutil.Process):
    """As much of `Popen` as Jupyter asks for."""

    stdin = stdout = stderr = None

    def poll(self):
        return None if self.is_running() else 0


class ForkingProvisioner(LocalProvisioner):
    async def launch_kernel(self, cmd, *, cwd, env, **_):
        source = parent(**env | {"PYTEST_CURRENT_TEST": "a notebook"})  # one for all the tests
        print(json.dumps([cmd[cmd.index("-f") :], cwd]), file=source.stdin, flush=True)
        self.process = Fork(int(source.stdout.readline()))
        return self.connection_info


def manager(**options):
    """Only Linux forks. Windows cannot, and on macOS the system's libraries may not survive it."""
    kernel = AsyncKernelManager(**options)
    if sys.platform == "linux":
        kernel.provisioner = ForkingProvisioner(kernel_spec=kernel.kernel_spec, parent=kernel)
    return kernel
