"""Mutation testing of the four pure layers. Run `make mutants ARGS="rules/model search/sieve"`.

mutmut makes the mutants. Its own runner starts pytest anew for each and slows every call, so here
one pytest session forks, swaps one function's code, and runs the tests that reach that function.
"""

import argparse
import contextlib
import difflib
import gc
import hashlib
import importlib
import inspect
import json
import mmap
import os
import resource
import signal
import sys
import threading
import time
from collections import Counter
from pathlib import Path

import libcst as cst
import pytest
from mutmut.configuration import config
from mutmut.mutation.file_mutation import create_mutations

ROOT = Path(__file__).resolve().parent.parent
CORE, KEPT = ROOT / "core", ROOT / "build/mutants"
LAYERS = ("search", "rules", "uncertainty", "planning")
MOST_BYTES = 6 << 30


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def text_of(node):
    return cst.Module([]).code_for_node(node)


def definitions(module):
    """Each function and method as it runs, with its source. mutmut passes over decorated ones."""
    for node in cst.parse_module(inspect.getsource(module)).body:
        is_class = isinstance(node, cst.ClassDef)
        members = vars(getattr(module, node.name.value) if is_class else module)
        for inner in node.body.body if is_class else [node]:
            if isinstance(inner, cst.FunctionDef):
                function = members[inner.name.value]
                for wrapped in ("fget", "func", "__wrapped__"):
                    function = getattr(function, wrapped, function)
                yield function, text_of(inner.with_changes(decorators=(), leading_lines=()))


def mutants_of(source):
    tree, mutations, *_ = create_mutations("rule.py", source)
    changed = (tree.deep_replace(m.original_node, m.mutated_node).code for m in mutations)
    return list(dict.fromkeys(changed))


def swap(function, source):
    made = {}
    exec(f"from __future__ import annotations\n{source}", function.__globals__, made)
    for part in ("__code__", "__defaults__", "__kwdefaults__"):
        setattr(function, part, getattr(made[function.__name__], part))


def run_test(item):
    item.ihook.pytest_runtest_protocol(item=item, nextitem=item.session)


class Hunt:
    """A pytest plugin that runs mutants in place of the tests."""

    def __init__(self, names, resume, quicker_than):
        self.resume, self.quicker_than, self.forked = resume, quicker_than, False
        modules = {n: importlib.import_module(f"core.{n.replace('/', '.')}") for n in names}
        self.functions = {name: list(definitions(module)) for name, module in modules.items()}

    def load(self, name):
        path = KEPT / f"{name}.json"
        return json.loads(path.read_text("utf-8")) if self.resume and path.exists() else {}

    def save(self, name, record):
        path = KEPT / f"{name}.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(record), "utf-8")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if self.forked and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(1)

    def pytest_runtestloop(self, session):
        self.items = {digest(i.nodeid + inspect.getsource(i.function)): i for i in session.items}
        known = self.load("tests")
        self.tests = {key: known.get(key) or self.trace(item) for key, item in self.items.items()}
        if session.testsfailed:
            return True
        self.save("tests", self.tests)
        gc.freeze()
        totals = {name: self.hunt(name) for name in self.functions}
        for name, fates in (totals | {"all": sum(totals.values(), Counter())}).items():
            print(f"{name}: {fates.total()} mutants, {dict(fates)}")
        return True

    def trace(self, item):
        """The CPU seconds that a test takes, and the functions that it reaches."""
        codes, start = {}, time.process_time()
        for settrace in (sys.settrace, threading.settrace):
            settrace(lambda frame, *_: codes.__setitem__(id(frame.f_code), frame.f_code))
        run_test(item)
        for settrace in (sys.settrace, threading.settrace):
            settrace(None)
        ours = (code for code in codes.values() if code.co_filename.startswith(str(CORE)))
        return time.process_time() - start, [self.name_of(code) for code in ours]

    def name_of(self, code):
        return f"{Path(code.co_filename).relative_to(CORE)}:{code.co_qualname}"

    def hunt(self, module):
        before, record, fates = self.load(module), {}, Counter()
        for function, source in self.functions[module]:
            name, kills = self.name_of(function.__code__), Counter()
            seconds = {key: took for key, (took, reached) in self.tests.items() if name in reached}
            for mutant in mutants_of(source):
                key = digest(name + source + mutant)
                fate, passed = before.get(key, ("survived", []))
                tests = [t for t in seconds if t not in passed and seconds[t] < self.quicker_than]
                if fate == "survived" and tests:
                    tests.sort(key=lambda test: seconds[test] / (1 + 20 * kills[test]))
                    fate, last = self.attempt(function, mutant, tests)
                    kills[last] += fate == "killed"
                    passed = passed + tests if fate == "survived" else []
                record[key] = fate, passed
                fates[fate] += 1
                if fate == "survived":
                    lines = difflib.unified_diff(source.splitlines(), mutant.splitlines(), n=0)
                    print(f"\n{name} {key}", *list(lines)[3:], sep="\n", flush=True)
            self.save(module, before | record)
        self.save(module, record)
        return fates

    def attempt(self, function, mutant, tests):
        """The mutant's fate, and the last test that ran."""
        place = memoryview(mmap.mmap(-1, 4)).cast("i")
        if not (child := os.fork()):
            try:
                self.forked = True
                os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
                resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
                swap(function, mutant)
                for place[0], test in enumerate(tests):
                    signal.setitimer(signal.ITIMER_PROF, 0.5 + 3 * self.tests[test][0])
                    run_test(self.items[test])
                os._exit(0)
            finally:
                os._exit(2)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        fates = {0: "survived", 1: "killed", -signal.SIGPROF: "timed out"}
        return fates.get(status, "crashed"), tests[place[0]]


def main():
    paths = (path for layer in LAYERS for path in (CORE / layer).rglob("[a-z]*.py"))
    every = sorted(str(path.relative_to(CORE).with_suffix("")) for path in paths)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", default=every, help="as paths under core")
    parser.add_argument(
        "--resume", action="store_true", help="try only survivors, and only on tests new to them"
    )
    parser.add_argument(
        "--quicker-than", type=float, default=float("inf"), help="skip tests of so many seconds"
    )
    asked = parser.parse_args()
    if unknown := set(asked.modules) - set(every):
        parser.error(f"there is no module {min(unknown)} in {', '.join(LAYERS)}")
    KEPT.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(KEPT):  # mutmut insists on settings, and reads them once
        Path("setup.cfg").write_text("[mutmut]\nsource_paths=core\n", "utf-8")
        config()
    flags = ["-qq", "-s", "--assert=plain", "-pno:cacheprovider", f"--basetemp={KEPT}/temporary"]
    hunt = Hunt(asked.modules, asked.resume, asked.quicker_than)
    # A layer's own tests, and those of the layers above it, reach its code.
    lowest = min(LAYERS.index(name.split("/")[0]) for name in asked.modules)
    folders = [str(ROOT / "tests" / layer) for layer in LAYERS[lowest:]]
    return pytest.main([*folders, *flags], plugins=[hunt])


if __name__ == "__main__":
    sys.exit(main())
