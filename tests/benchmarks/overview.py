"""Times `contrl status` on folders of many small files, beside pydifact parsing them."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.desk import Desk
from tests.support import ROOT

STATUS = "import sys; from contrl_viewer.cli import main; main(['status', *sys.argv[1:]])"
PYDIFACT = """
import pathlib, sys, warnings
from pydifact.segmentcollection import Interchange
warnings.simplefilter("ignore")
for folder in sys.argv[1:]:
    for path in pathlib.Path(folder).rglob("*"):
        if path.suffix in (".edi", ".dat") and path.is_file():
            assert Interchange.from_str(path.read_text("latin-1")).segments
"""


def seconds(script, folders, home):
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-c", script, *folders],
        check=True,
        cwd=ROOT,
        env=os.environ | {"CONTRL_VIEWER_HOME": str(home)},
        stdout=subprocess.DEVNULL,
    )
    return time.perf_counter() - start


def report(name, folders, home, *, with_peer=False):
    first, again = (seconds(STATUS, folders, home) for _ in range(2))
    line = f"{name}: first {first:.2f} s, next {again:.2f} s ({again / first:.2f} of the first)"
    if with_peer:
        peer = seconds(PYDIFACT, folders, home)
        line += f"; pydifact {peer:.1f} s (the first takes {first / peer:.2f} of that)"
    print(line, flush=True)
    return first


def main():
    parser = argparse.ArgumentParser(
        prog="python -m tests.benchmarks.overview", description=__doc__
    )
    parser.add_argument("folders", type=Path, nargs="*", help="default: generated traffic")
    parser.add_argument("--size", type=int, default=10_000, help="interchanges to generate")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.folders:
            report("These folders", [*map(Path.absolute, options.folders)], scratch, with_peer=True)
            return
        for shape, reference in (("own references", "F{}".format), ("one reference", "1".format)):
            times = []
            for size in (options.size // 10, options.size):
                root = Path(scratch, f"{shape} {size}")
                (desk := Desk(root)).fill(size, reference)
                with_peer = size == options.size and shape == "own references"
                name = f"{size:,} interchanges, {shape}"
                times.append(report(name, desk.folders, root / "home", with_peer=with_peer))
            print(f"Ten times the files take {times[1] / times[0]:.1f} times as long.")


main()
