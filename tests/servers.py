"""Start the course's servers on loopback, apart from the developer's own Jupyter settings."""

import os
import random
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress

TOKEN = "for-the-tests"
FAVAD = (sys.executable, "-m", "favadlib")
OFFLINE_LAB = [
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


def fetch(url):
    """Status, final address and text."""
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=120) as reply:
            return reply.status, reply.url, reply.read().decode()
    except urllib.error.HTTPError as refusal:
        return refusal.code, url, ""


def at_home(home):
    """An environment whose home folder, and so whose Jupyter settings, are `home`."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("JUPYTER", "XDG_"))}
    return kept | {"HOME": str(home), "USERPROFILE": str(home), "JUPYTER_TOKEN": TOKEN}


def free_port():
    """Below the ports that the system hands out, since a kernel could take one of those before our server does."""
    while True:
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", random.randrange(20_000, 32_000)))
            return probe.getsockname()[1]


@contextmanager
def serving(home, *command):
    """Gives the server's address. What it prints goes to server.log in `home`."""
    port = free_port()
    options = ["--no-browser", f"--port={port}", *(OFFLINE_LAB if "lab" in command else [])]
    with (home / "server.log").open("w") as log:
        server = subprocess.Popen([*command, *options], cwd=home, env=at_home(home), stdout=log, stderr=log)
    try:
        for _ in range(600):
            assert server.poll() is None, (home / "server.log").read_text()
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        try:
            server.wait(10)
        except subprocess.TimeoutExpired:  # Jupyter can hang if it is stopped while a kernel is starting
            server.kill()
            server.wait()
