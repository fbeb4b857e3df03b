"""Finds a Chromium for the browser tests, or installs one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def _found():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    edge = Path(os.environ.get("PROGRAMFILES(X86)", ""), "Microsoft/Edge/Application/msedge.exe")
    if path := next(filter(None, map(shutil.which, (*names, edge))), None):
        return path
    with sync_playwright() as playwright:
        return own if Path(own := playwright.chromium.executable_path).exists() else None


def chromium():
    if not _found():
        if shutil.which("apt-get") and os.geteuid() == 0:
            commands = [
                ["apt-get", "update", "-qq"],
                ["apt-get", "install", "-y", "-qq", "chromium"],
            ]
        else:
            commands = [[sys.executable, "-m", "playwright", "install", "chromium"]]
        for command in commands:
            subprocess.run(
                command,
                check=True,
                stdout=subprocess.DEVNULL,
                env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"},
            )
    return _found()


if __name__ == "__main__":
    print(f"Browser: {chromium()}")
