"""The dashboard with short waits, and a thread that says what its memory really holds.

Run as: python probe.py FOLDER ARGUMENTS... A text in FOLDER/ask is answered in FOLDER/answer.
"""

import gc
import json
import sys
import threading
import time
from pathlib import Path


def census(mark):
    """The studies of visitors' own, and the strings or bytes that have the mark."""
    from core import Study

    everything = gc.get_objects()
    texts = {}
    waiting = everything
    while waiting:  # a dict or tuple of plain values is not among gc's own objects
        found = gc.get_referents(*waiting)
        texts |= {id(each): each for each in found if type(each) in (str, bytes)}
        waiting = [
            each for each in found if type(each) in (dict, tuple) and not gc.is_tracked(each)
        ]
    marked = [
        text
        for text in texts.values()
        if len(text) > len(mark) and (mark if type(text) is str else mark.encode()) in text
    ]
    return {"studies": sum(type(each) is Study for each in everything), "marked": len(marked)}


def answer(folder):
    while True:
        time.sleep(0.1)
        if (ask := folder / "ask").exists():
            mark = ask.read_text("utf-8")
            # A census holds every object, so no other thread may run, or collect, until it ends.
            sys.setswitchinterval(60)
            time.sleep(0.05)
            found = census(mark)
            sys.setswitchinterval(0.005)
            (folder / "draft").write_text(json.dumps(found), "utf-8")
            ask.unlink()
            (folder / "draft").replace(folder / "answer")


if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).parents[2])
    from core.cli import main
    from ui.session import store, tab

    store.GRACE = tab.GRACE = 4
    tab.SWEEP_SECONDS = 0.5
    threading.Thread(target=answer, args=(Path(sys.argv[1]),), daemon=True).start()
    sys.exit(main(sys.argv[2:]))
