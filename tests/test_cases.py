import json
import re
import tomllib
from pathlib import Path

import pytest

CASES = [
    pytest.param(case, id=f"{path.stem}: {case['name']}")
    for path in sorted(Path(__file__).with_name("cases").glob("*.toml"))
    for case in tomllib.loads(path.read_text("utf-8"))["case"]
]


def without_marks(text, encoding):
    pieces = [piece.encode(encoding) for piece in re.split("[⟦⟧]", text)]
    edges = [len(b"".join(pieces[:count])) for count in range(1, len(pieces))]
    return b"".join(pieces), list(zip(edges[::2], edges[1::2], strict=True))


@pytest.mark.parametrize("order", [1, -1], ids=["subject first", "CONTRL first"])
@pytest.mark.parametrize("case", CASES)
def test_case(case, order, run, write, install):
    subject, spans = without_marks(case["subject"], case.get("encoding", "latin-1"))
    reply = case["contrl"].encode(case.get("contrl_encoding", "latin-1"))
    if "directory" in case:
        install(case["directory"])
    paths = [write("a.edi", subject), write("b.edi", reply)][::order]

    done = run("explain", *paths, "--format", "json", *case.get("args", []))

    assert done.status == case["exit"], done.err
    if done.status == 2:
        assert [word for word in case["error_has"] if word.lower() not in done.err.lower()] == []
        return
    result = json.loads(done.out)
    last = result["reports"][-1]
    assert len(result["reports"]) == case.get("reports", 1)
    assert bool(result["notes"]) == case.get("noted", bool(result["notes"]))
    assert last.items() >= case.get("report", {}).items()
    if "statuses" in case:
        assert [each["status"] for each in last["messages"]] == case["statuses"]
    found = [finding for report in result["reports"] for finding in report["findings"]]
    for wanted, finding in zip(map(dict, case["findings"]), found, strict=True):
        if wanted.pop("marked", True):
            wanted["start"], wanted["end"] = spans.pop(0)
        for key in ("title", "explanation"):
            for word in wanted.pop(f"{key}_has", []):
                assert word.lower() in finding[key].lower()
        assert {key: finding[key] for key in wanted} == wanted
