"""Measures whole processes side by side, and prints the tables of docs/performance.md.

Runs on Linux, and needs npm for the peer. Run it under xvfb-run to measure a real window.
"""

import argparse
import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks import data, growth
from tests.support import ROOT, SAMPLE_CONTRL, SAMPLE_SUBJECT

CONTRL = Path(sys.executable).with_name("contrl")
SMALL, LARGE = list(data.SHAPES)[:2]

# The npm peer is used in its quickest way: as a stream, keeping nothing.
NPM_PEER = """
const parser = new (require('edifact').Parser)();
let segments = 0;
parser.on('opensegment', () => segments++);
parser.encoding('UNOC');
parser.write(require('fs').readFileSync(process.argv[1], 'latin1'));
parser.end();
if (segments < 500000) process.exit(3);
"""
PYDIFACT_PEER = """
import sys, warnings
from pydifact.segmentcollection import Interchange
warnings.simplefilter("ignore")
assert len(Interchange.from_file(sys.argv[1]).segments) > 500000
"""
LOAD_RELEASE = """
import time
from contrl_viewer.directory.library import Library
start = time.perf_counter()
assert Library().release("D96A").structure("INVOIC")
print(time.perf_counter() - start)
"""


def measure(command, cwd=None):
    """The seconds, and the peak memory in MB."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=cwd) as process:
        _pid, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"{command[:2]} failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6


def megabytes(path):
    return path.stat().st_size / 1e6


def our_commands(subject, reply):
    return {
        "explain": [CONTRL, "explain", subject, reply],
        "json": [CONTRL, "explain", subject, reply, "--format", "json"],
        "check": [CONTRL, "check", subject],
    }


def probe_window(paths):
    start = time.time()
    command = [sys.executable, "-m", "tests.benchmarks.window_probe", *paths]
    figures = json.loads(subprocess.check_output(command, cwd=ROOT))
    return figures | {"launch": figures["shown_at"] - start}


def table(*rows):
    head, *body = (f"| {' | '.join(row)} |" for row in rows)
    print(head, "|---" * len(rows[0]) + "|", *body, "", sep="\n", flush=True)


def grade(value, must, aim=None, *, more_is_better=False):
    def meets(bound):
        return value >= bound if more_is_better else value <= bound

    return (
        "**missed**"
        if not meets(must)
        else "met"
        if aim is None
        else "aim met"
        if meets(aim)
        else "met, aim missed"
    )


def report_shapes(folder):
    results = {}
    for shape in data.SHAPES:
        subject, reply = data.paths_of(shape, folder)
        results[shape] = {
            "size": megabytes(subject),
            **{name: measure(command) for name, command in our_commands(subject, reply).items()},
            "window": probe_window([subject, reply]),
        }
    table(
        (
            "Shape",
            "File",
            "`explain`",
            "as JSON",
            "Peak memory",
            "`check`",
            "Window to first error",
        ),
        *(
            (
                shape,
                f"{r['size']:.0f} MB",
                f"{r['explain'][0]:.2f} s",
                f"{r['json'][0]:.2f} s",
                f"{max(r['explain'][1], r['json'][1]):.0f} MB",
                f"{r['check'][0]:.2f} s",
                f"{r['window']['open']:.2f} s",
            )
            for shape, r in results.items()
        ),
    )
    rows = []
    for shape, result in results.items():
        window = result["window"]
        spreads = [
            f"{statistics.median(each) * 1e3:.0f} / {max(each) * 1e3:.0f}"
            for each in window["actions"].values()
        ]
        rows.append((shape, *spreads, f"{max(*window['stalls'], window['composer']) * 1e3:.0f}"))
    table(
        ("Shape", *map(str.capitalize, results[SMALL]["window"]["actions"]), "Other pause"), *rows
    )
    return results


def report_growth(folder):
    """Ten times the input, where references repeat."""
    rows, paths = [], (Path(folder, "growth.edi"), Path(folder, "growth-contrl.edi"))
    for shape, make in growth.SHAPES.items():
        seconds = []
        for count in (200, 2000):
            for path, text in zip(paths, make(count), strict=True):
                path.write_text(text, "latin-1")
            commands = [CONTRL, "explain", *paths], [CONTRL, "reply", paths[0]]
            seconds.append([measure(command)[0] for command in commands])
        pairs = zip(*seconds, strict=True)
        rows.append((shape, *(f"{few:.2f} s, {many:.2f} s" for few, many in pairs)))
    table(("200 and 2,000 of", "`explain`", "`reply`"), *rows)


def in_turns(commands, runs, cwd):
    """Takes turns, so that a slow spell of the machine hits all commands alike."""
    rounds = [
        {name: measure(command, cwd) for name, command in commands.items()} for _ in range(runs)
    ]
    seconds = {name: statistics.median(each[name][0] for each in rounds) for name in commands}
    return seconds, {name: max(each[name][1] for each in rounds) for name in commands}


def report_targets(large, folder, runs):
    subprocess.run(["npm", "install", "--silent", "--prefix", folder, "edifact@1.2.12"], check=True)
    commands = {}
    for shape in (SMALL, LARGE):
        subject, reply = data.paths_of(shape, folder)
        commands[shape, "npm"] = ["node", "-e", NPM_PEER, subject]
        commands |= {(shape, name): each for name, each in our_commands(subject, reply).items()}
    seconds, peaks = in_turns(commands, runs, folder)
    npm = {shape: seconds[shape, "npm"] for shape in (SMALL, LARGE)}
    pydifact = measure([sys.executable, "-c", PYDIFACT_PEER, data.paths_of(SMALL, folder)[0]])[0]
    explain = max(seconds[LARGE, form] for form in ("explain", "json"))
    memory = max(peaks[LARGE, form] for form in ("explain", "json"))
    sooner, share = npm[LARGE] / explain, memory / megabytes(data.paths_of(LARGE, folder)[0])
    window = large["window"]["open"] / large["explain"][0]  # which were run one after the other
    stall = max(max(each) for each in large["window"]["actions"].values()) * 1e3
    check = seconds[SMALL, "check"]
    growth = max(
        seconds[LARGE, each] / seconds[SMALL, each] for each in ("explain", "json", "check")
    )
    table(
        ("What", "Must", "Aim", "Measured", "Result"),
        (
            "`contrl explain`, large file, slower format",
            "5 times sooner than npm `edifact`",
            "10 times",
            f"{explain:.2f} s against {npm[LARGE]:.1f} s: {sooner:.1f} times",
            grade(sooner, 5, 10, more_is_better=True),
        ),
        (
            "Its peak memory",
            "2.5 times the file",
            "1.5 times",
            f"{share:.2f} times",
            grade(share, 2.5, 1.5),
        ),
        (
            "Window, from opening to the first error",
            "twice `contrl explain` as text",
            "the same",
            f"{window:.2f} times",
            grade(window, 2, 1),
        ),
        (
            "Longest step, scroll, expansion or key",
            "100 ms",
            "16 ms",
            f"{stall:.0f} ms",
            grade(stall, 100, 16),
        ),
        (
            "`contrl check`, small file",
            "10 times sooner than pydifact",
            "ahead of npm `edifact`",
            f"{check:.2f} s against {pydifact:.0f} s and {npm[SMALL]:.2f} s",
            grade(check, pydifact / 10, npm[SMALL]),
        ),
        (
            "Ten times the input",
            "12 times the time",
            "",
            f"at most {growth:.1f} times",
            grade(growth, 12),
        ),
    )


def report_releases(releases, folder, runs):
    pairs = {"the sample": (SAMPLE_SUBJECT, SAMPLE_CONTRL)}
    pairs |= {
        each: data.paths_of(each, folder)
        for each in data.SHAPES
        if each.startswith("20,000") or each == LARGE
    }
    rows = []
    for shape, paths in pairs.items():
        commands = {each: [each, "explain", *paths] for each in (*releases, CONTRL)}
        seconds, _peaks = in_turns(
            commands, runs if shape.startswith("20,000") else 3 * runs, folder
        )
        then = (
            f"{seconds[each]:.2f} s ({seconds[each] / seconds[CONTRL]:.1f})" for each in releases
        )
        rows.append((shape, f"{seconds[CONTRL]:.2f} s", *then))
    versions = (
        subprocess.check_output([each, "--version"], text=True).strip() for each in releases
    )
    table(("Shape", "Now", *versions), *rows)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("archive", type=Path, help="the official D96A archive")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--release", type=Path, action="append", help="an earlier contrl command")
    options = parser.parse_args()
    if not os.environ.get("DISPLAY"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CONTRL_VIEWER_HOME"] = folder
        # In a process of its own, since children would inherit this one's peak memory.
        subprocess.run(
            [sys.executable, "-c", f"import {data.__name__} as d; d.write_all({folder!r})"],
            check=True,
            cwd=ROOT,
        )
        compileall.compile_dir(ROOT / "contrl_viewer", quiet=1)  # as any installation does
        imported = measure([CONTRL, "directory", "import", options.archive])[0]
        loaded = float(subprocess.check_output([sys.executable, "-c", LOAD_RELEASE]))
        launch = probe_window([SAMPLE_SUBJECT, SAMPLE_CONTRL])["launch"]
        print(f"D96A imports in {imported:.1f} s and loads in {loaded * 1e3:.0f} ms.")
        print(f"From source, the sample is on screen {launch:.2f} s after launch.\n")
        report_targets(report_shapes(folder)[LARGE], folder, options.runs)
        report_growth(folder)
        if options.release:
            report_releases(options.release, folder, min(options.runs, 3))


main()
