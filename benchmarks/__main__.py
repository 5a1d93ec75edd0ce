"""Run benchmarks by name, or all of them. The exit status is 1 if an answer is wrong."""

import argparse
import importlib
import os
import platform

NAMES = (
    "solver",
    "sweep",
    "frontier",
    "grid",
    "blocks",
    "export",
    "holdings",
    "footprint",
    "sites",
    "outputs",
    "scale",
    "band",
    "what_if",
    "pages",
    "visitors",
    "startup",
    "odds",
    "best",
    "calibration",
    "error_fit",
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no benchmark {min(unknown)}")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    for name in names:
        print(f"\n## {name}\n", flush=True)
        importlib.import_module(f"benchmarks.{name}").run()
