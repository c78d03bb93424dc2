import runpy
from pathlib import Path

from exactepi.verification.process import orderings


def test_the_page_of_theorems_is_current(monkeypatch):
    monkeypatch.setattr(orderings, "MAX_EPOCHS", 100)  # Shorter orderings give the same verdicts, sooner.
    script = runpy.run_path(Path(__file__).parents[2] / "docs" / "make_theorems.py")
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run python docs/make_theorems.py"
