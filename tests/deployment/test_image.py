"""The Dockerfile without Docker: its own lines are run here, with /opt in a temporary folder."""

import json
import os
import re
import shutil
import stat
import sys
import tempfile
from functools import partial
from pathlib import Path

import pytest

from tests.deployment.files import BIN, ROOT, run

USER = 10001
# Root writes anywhere until it drops its capabilities. Another user would not do: Python may be in root's home.
UNPRIVILEGED = ("setpriv", "--bounding-set=-all", "--inh-caps=-all") if os.geteuid() == 0 else ()


def stages(opt):
    """Each stage's instructions, as pairs of a keyword and the rest."""
    text = re.sub(r"^#.*\n|\\\n", "", (ROOT / "Dockerfile").read_text(), flags=re.MULTILINE)
    found = re.split(r"^FROM .*$", text.replace("/opt/", f"{opt}/"), flags=re.MULTILINE)[1:]
    return [re.findall(r"^([A-Z]+) (.*)$", stage, re.MULTILINE) for stage in found]


def build(instructions, environment):
    context = re.findall("^!(.*)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    for keyword, rest in instructions:
        if keyword == "ENV":
            environment |= dict(pair.split("=") for pair in rest.replace("$PATH", environment["PATH"]).split())
        elif keyword == "WORKDIR":
            (folder := Path(rest)).mkdir(parents=True)
        elif keyword == "COPY":
            *sources, target = rest.split()
            assert set(sources) <= set(context), ".dockerignore hides a file"
            for source in map(ROOT.joinpath, sources):
                if source.is_dir():
                    shutil.copytree(source, folder / target, ignore=shutil.ignore_patterns("__pycache__"))
                else:
                    shutil.copy(source, folder / target)
        else:
            assert keyword == "RUN"
            run("sh", "-c", rest, cwd=folder, env=environment, umask=0o022)
    shutil.rmtree(folder)  # the last stage doesn't have it


@pytest.fixture
def root():
    """Not pytest's folder, which would keep the whole install."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def test_hadolint_passes():
    assert run(BIN / "hadolint", "--failure-threshold", "style", ROOT / "Dockerfile") == ""


def test_the_install_works_from_the_copied_files_and_its_read_only_cache_spares_all_compiling(root):
    installed = root / "opt/lothive"
    base, building, last = stages(root / "opt")
    assert {("COPY", f"--from=build {installed} {installed}"), ("USER", f"{USER}:{USER}")} <= set(last)
    (root / "python").symlink_to(os.path.realpath(sys.executable))
    to_reach_packages = re.compile("PIP_.*|.*_PROXY|SSL_CERT_.*|REQUESTS_CA_BUNDLE|HOME", re.IGNORECASE)
    environment = {name: value for name, value in os.environ.items() if to_reach_packages.fullmatch(name)}
    environment["PATH"] = f"{root}:/usr/bin:/bin"
    build(base + building, environment)

    packages = set(run(installed / "bin/pip", "freeze", "--exclude", "lothive", env=environment).split())
    assert packages <= set((ROOT / "constraints.txt").read_text().split())
    assert not [each for each in packages if re.match("calfkit|noida|pytest", each)]

    for path in installed.rglob("*"):  # the image's user owns none of them
        needed = stat.S_IROTH | (stat.S_IXOTH if path.stat().st_mode & stat.S_IXUSR else 0)
        assert path.is_symlink() or path.stat().st_mode & needed == needed, path

    run("chmod", "-R", "a-w", installed / "cache")
    (tmp := root / "tmp").mkdir()
    environment |= {"HOME": str(tmp), "TMPDIR": str(tmp), "NUMBA_DEBUG_CACHE": "1"}
    in_pod = partial(run, *UNPRIVILEGED, cwd=tmp, env=environment)
    in_pod("lothive", "generate", "--output", "plant.json")  # not the plant that warmed it
    log = in_pod("lothive", "solve", "plant.json", "--time-limit", "5", "--workers", "2", "--output", "plan.json")
    assert f"data loaded from '{tmp}/lothive-cache-" in log
    assert "data saved" not in log
    solver = json.loads((tmp / "plan.json").read_text())["solver"]
    assert (solver["method"], "failed" in log) == ("hive", False)
    in_pod("lothive", "check", "plant.json", "plan.json")

    key = "from numba.core.registry import cpu_target; print(cpu_target.target_context.codegen().magic_tuple()[1:])"
    assert in_pod("python", "-c", key) == "('generic', '')\n"  # nothing of this machine's CPU
