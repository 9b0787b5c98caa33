"""The wheel has all that the demo needs, and nothing that would clutter site-packages."""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from copydesk_cli.demo import CHAPTERS

ROOT = Path(__file__).parents[3]


@pytest.mark.slow
def test_the_demo_runs_from_the_wheel_in_an_empty_folder(tmp_path):
    installed, empty, libraries = tmp_path / "installed", tmp_path / "empty", sysconfig.get_path("purelib")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(installed)
    empty.mkdir()

    # -S leaves out the editable install's path file, and with it this checkout.
    demo = subprocess.run(
        [sys.executable, "-S", "-m", "copydesk_cli", "demo"],
        cwd=empty,
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(installed), libraries])},
        capture_output=True,
        text=True,
        check=False,
    )

    assert demo.returncode == 0, demo.stdout + demo.stderr
    assert all(chapter.TITLE in demo.stdout for chapter in CHAPTERS)
    assert list(empty.iterdir()) == []
    assert (installed / "copydesk_cli/bundled/examples/site/app.py").is_file(), "the tutorial copies the examples"
    assert {path.name for path in installed.iterdir() if path.suffix != ".dist-info"} == {"copydesk", "copydesk_cli"}
