"""Print one row of a Markdown table for each measurement. Run it on an idle machine."""

import argparse
import inspect
from pathlib import Path

from benchmarks import derivation, gap, limits, loading, networks, process, proofs, ranking, sampling, sis, testing
from benchmarks.measuring import Row

MODULES = (process, derivation, gap, proofs, networks, limits, loading, sis, sampling, ranking, testing)


def main() -> None:
    known = {f"{module.__name__.partition('.')[2]}.{f.__name__}": f for module in MODULES for f in module.BENCHMARKS}
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__, epilog=", ".join(known))
    parser.add_argument("names", nargs="*", help="benchmarks, or groups such as sis; by default all")
    parser.add_argument("--networks", type=Path, help="a folder with Network_999.graphml and Network_401.graphml")
    options = parser.parse_args()
    chosen = [name for name in known if not options.names or {name, name.partition(".")[0]} & set(options.names)]
    if not chosen:
        parser.error(f"no benchmark is called {options.names[0]}")
    print("| Work | Target | Measured |\n| --- | --- | --- |")
    for name in chosen:
        try:
            if "folder" not in inspect.signature(known[name]).parameters:
                rows = known[name]()
            else:
                rows = (
                    known[name](options.networks) if options.networks else [Row(name, "", "skipped: needs --networks")]
                )
            for row in rows:
                missed = ", MISSED" if row.met is False else ""
                print(f"| {row.work} | {row.target} | {row.measured}{missed} |", flush=True)
        except ModuleNotFoundError as error:
            print(f"| {name} | | skipped: needs {error.name}, from the extra `peers` |")


if __name__ == "__main__":
    main()
