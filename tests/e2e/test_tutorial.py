"""Runs each command of the tutorial, and holds its output to the page. There, `…` stands for any text."""

import os
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from support.in_process import ROOT
from support.waiting import wait_for

RUN = re.compile(r"\d{8}-\d{6}-\w{4}")
SITE = "http://127.0.0.1:8000"


def steps():
    for block in re.findall(r"```console\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL):
        for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, output = step.partition("\n")
            yield command, output.strip()


class Terminal(ExitStack):
    def __init__(self, folder, url):
        super().__init__()
        self.folder, self.exports = folder, []
        self.variables = {name: value for name, value in os.environ.items() if not name.startswith("COPYDESK_")}
        self.variables |= {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}", "no_proxy": "127.0.0.1"}
        # What the page shows, and what it is in this run.
        self.real = {"http://127.0.0.1:9090": url}

    def as_real(self, text):
        for shown, real in self.real.items():
            text = text.replace(shown, real)
        return text

    def run(self, command):
        command = self.as_real(command)
        if command.startswith("export "):
            self.exports.append(command)
        is_server = command.endswith("&")
        script = "\n".join([*self.exports, f"exec {command[:-1]} --port 0" if is_server else command])
        options = {"cwd": self.folder, "env": self.variables, "text": True, "stdout": subprocess.PIPE}
        if is_server:
            server = self.enter_context(subprocess.Popen(["bash", "-c", script], **options))
            self.callback(server.terminate)
            line = server.stdout.readline().strip()
            self.real[SITE] = shlex.split(line)[-1]
            return line
        result = subprocess.run(["bash", "-c", script], timeout=120, check=False, **options)
        assert result.returncode == 0, (command, result.stdout)
        return result.stdout.strip()

    def shows(self, expected, output):
        self.real |= dict(zip(RUN.findall(expected), RUN.findall(output), strict=False))
        return re.fullmatch(re.escape(self.as_real(expected)).replace("…", ".*"), output, re.DOTALL)


def test_the_tutorial(stack, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / ".copydesk").symlink_to(stack.folder.path)
    assert len(list(steps())) > 8
    with Terminal(tmp_path, stack.url) as terminal:
        for command, expected in steps():
            if command.startswith("copydesk search"):
                # The index follows a few seconds behind.
                wait_for(lambda: terminal.shows(expected, terminal.run(command)))  # noqa: B023
            else:
                output = terminal.run(command)
                assert terminal.shows(expected, output), (command, output)
