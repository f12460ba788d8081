import json
import re
import tomllib
from pathlib import Path

import pytest

from tests.support import reference_file

CASES = [
    pytest.param(case, order, id=f"{path.stem}: {case['name']}{', reversed' * (order < 0)}")
    for path in sorted(Path(__file__).with_name("cases").glob("*.toml"))
    for case in tomllib.loads(path.read_text("utf-8"))["case"]
    for order in ([1] if "command" in case else [1, -1])
]


def without_marks(text, encoding):
    pieces = [piece.encode(encoding) for piece in re.split("[⟦⟧]", text)]
    edges = [len(b"".join(pieces[:count])) for count in range(1, len(pieces))]
    return b"".join(pieces), list(zip(edges[::2], edges[1::2], strict=True))


def allowed(wanted):
    return wanted if isinstance(wanted, list) else [wanted]


def wrong_words(wanted, key, text):
    text = " ".join((text or "").lower().split())
    return [
        *(f"{key} lacks {w}" for w in wanted.get(f"{key}_has", []) if w.lower() not in text),
        *(f"{key} says {w}" for w in wanted.get(f"{key}_lacks", []) if w.lower() in text),
    ]


def differences(wanted, found):
    fields = {k: v for k, v in wanted.items() if not k.endswith(("_has", "_lacks"))}
    return [
        *wrong_words(wanted, "title", found.get("title")),
        *wrong_words(wanted, "explanation", found.get("explanation")),
        *(f"{k} is {found[k]!r}" for k, v in fields.items() if found[k] not in allowed(v)),
    ]


def assert_findings(case, found, causes, spans):
    if how := case.get("fault"):
        shown = {
            "lead": causes[:1],
            "placed": [(each["candidates"] or [each])[0] for each in found],
            "offered": [p for f in found for p in (f, *f["candidates"], *f["alternatives"])]
            + causes,
        }
        assert spans[0] in [(each["start"], each["end"]) for each in shown[how]]
    assert len(found) <= case.get("at_most", len(found))
    for wanted in case.get("some", []):
        assert [] in [differences(wanted, each) for each in found]
    if "findings" in case:
        for wanted, finding in zip(map(dict, case["findings"]), found, strict=True):
            if wanted.pop("marked", not how):
                wanted["start"], wanted["end"] = spans.pop(0)
            assert differences(wanted, finding) == []


def assert_result(case, result, spans):
    assert bool(result["notes"]) == case.get("noted", bool(result["notes"]))
    if case.get("command") == "check":
        assert_findings(case, result["findings"] + result["warnings"], [], spans)
        return
    last = result["reports"][-1]
    assert len(result["reports"]) == case.get("reports", 1)
    assert differences(case.get("report", {}), last) == []
    if "statuses" in case:
        for wanted, message in zip(case["statuses"], last["messages"], strict=True):
            assert message["status"] in allowed(wanted)
    if "causes" in case:
        assert len(last["causes"]) == case["causes"]
    found = [finding for report in result["reports"] for finding in report["findings"]]
    assert_findings(case, found, last.get("causes", []), spans)


@pytest.mark.parametrize(("case", "order"), CASES)
def test_case(case, order, run, write, install):
    subject, spans = without_marks(case["subject"], case.get("encoding", "latin-1"))
    contrl = case.get("contrl", "").encode(case.get("contrl_encoding", "latin-1"))
    command, options, statuses = case.get("command", "explain"), case.get("args", []), case["exit"]
    if "directory" in case:
        install(case["directory"])
    if "guide" in case:
        assert run("guide", "import", reference_file(f"guides/{case['guide']}")).status == 0
    if "compare" in case:
        options = [*options, "--compare", write("accepted.edi", case["compare"])]
    paths = [write("a.edi", subject)]
    if command == "reply":
        done = run("reply", *paths, *options)
        assert done.status in allowed(statuses), done.err
        assert wrong_words(case, "reply", done.data.decode("latin-1")) == []
        if done.status:
            return
        command, options, statuses, contrl = "explain", [], [0, 1], done.data
    if command == "explain":
        paths = [*paths, write("b.edi", contrl)][::order]

    done = run(command, *paths, "--format", "json", *options)

    assert done.status in allowed(statuses), done.err
    assert wrong_words(case, "json", done.out) == []
    assert wrong_words(case, "text", run(command, *paths, *options).out) == []
    if done.out:
        assert_result(case, json.loads(done.out), spans)
    else:
        assert wrong_words(case, "error", done.err) == []
