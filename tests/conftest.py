import gc
import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from enumeration.budget import COMPILING
from exactepi.cli.parser import app

# Seeded, so that a failure repeats. HYPOTHESIS_PROFILE=thorough draws many more cases, and new ones each time.
common = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=36, **common)
settings.register_profile("thorough", max_examples=1500, **common)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))
# As in the command line. With so many libraries loaded, frequent collections would be much of the run.
gc.set_threshold(200_000)


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def result(self):
        return json.loads(self.out)["result"]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder. Words are split at spaces; extra ones are not."""
    monkeypatch.chdir(tmp_path)

    def run(line, *words):
        with pytest.raises(SystemExit) as stop:
            app([*line.split(), *map(str, words)], prog_name="exactepi")
        out, err = capsys.readouterr()
        # Whether a kernel must be compiled depends on which tests ran before.
        return Run(stop.value.code, out, err.replace(f"note: {COMPILING}\n", ""))

    return run


def pytest_collection_modifyitems(config, items):
    """Leave out the slow searches, which are marked `thorough`, unless that profile is chosen."""
    if os.environ.get("HYPOTHESIS_PROFILE") != "thorough":
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("thorough")])
        items[:] = [item for item in items if not item.get_closest_marker("thorough")]
