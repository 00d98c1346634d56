"""Plants each fault of the lists in this folder, and reports those that no test finds.

    plant.py [LIST ...] [--list | NUMBER ...]

All faults go into one copy of the source, each behind a switch, so that one build serves for all.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COPY = ROOT / "target/faults"
SWITCH = """
fn fault(number: u32) -> bool {
    static PLANTED: std::sync::OnceLock<Option<u32>> = std::sync::OnceLock::new();
    *PLANTED.get_or_init(|| std::env::var("FAULT").ok()?.parse().ok()) == Some(number)
}
"""
# The test program and the tests' names, for a list that names none.
# Snapshots are left out: they notice any change.
Stage = tuple[str, list[str]]
Stages = list[Stage]
STAGES: Stages = [
    ("product", ["rules::", "matching::", "theories::", "auto::", "traces::"]),
    ("hoarex", ["properties::"]),
]


@dataclass
class Fault:
    path: str
    original: str
    replacement: str
    stages: Stages

    def __str__(self) -> str:
        return f"{self.path}: {self.original}  =>  {self.replacement}"


def listed(lists: list[str]) -> Iterator[list[Fault]]:
    """The faults for one place after another."""
    for file in sorted(
        file for name in lists for file in (ROOT / "tests/faults").glob(f"{name}.txt")
    ):
        path, stages, previous = "", STAGES, ""
        for line in file.read_text("utf-8").splitlines():
            if line.startswith("tests "):
                _, program, *tests = line.split()
                stages = [*(stages if previous.startswith("tests ") else []), (program, tests)]
            elif line.startswith("src/"):
                path = line
            elif line and not line.startswith("#"):
                original, *replacements = line.split("  =>  ")
                yield [Fault(path, original, replacement, stages) for replacement in replacements]
            previous = line


def planted(lists: list[str]) -> tuple[list[Fault], dict[str, str]]:
    """All faults, and the new text of each file that has one."""
    faults: list[Fault] = []
    stale: list[str] = []
    edits: dict[str, list[tuple[int, int, str]]] = {}
    for group in listed(lists):
        path, original = group[0].path, group[0].original
        text = (ROOT / path).read_text("utf-8") if (ROOT / path).exists() else ""
        code = re.sub(r"//.*", lambda comment: " " * len(comment[0]), text)
        tokens = [
            (r",?\s*" if token in ")]}" else "") + re.escape(token)
            for token in re.findall(r"\w+|\S", original)
        ]
        found = re.search(r"(?<![\w.])" + r"\s*".join(tokens), code)
        if found is None:
            stale.append(f"{path} no longer has: {original}")
            continue
        numbered = enumerate(group, len(faults))
        switches = "".join(
            f"if crate::fault({number}) {{ {fault.replacement} }} else "
            for number, fault in numbered
        )
        # Of two that start at one place, the longer is put in last, and so goes around the other.
        edits.setdefault(path, []).extend(
            [(found.start(), -found.end(), f"({switches}{{ "), (found.end(), 0, " })")]
        )
        faults += group
    if stale:
        sys.exit("\n".join(stale))
    texts = {path: (ROOT / path).read_text("utf-8") for path in edits}
    for path, insertions in edits.items():
        for at, _, insertion in sorted(insertions, reverse=True):
            texts[path] = texts[path][:at] + insertion + texts[path][at:]
    texts["src/lib.rs"] = "#![allow(unused)]\n" + (ROOT / "src/lib.rs").read_text("utf-8") + SWITCH
    return faults, texts


def copy(texts: dict[str, str]) -> None:
    for folder in ("src", "tests"):
        shutil.rmtree(COPY / folder, ignore_errors=True)
    ignored = shutil.ignore_patterns("target", "node_modules", ".git", "fuzz")
    shutil.copytree(ROOT, COPY, ignore=ignored, dirs_exist_ok=True)
    for path, text in texts.items():
        (COPY / path).write_text(text, "utf-8")


def build() -> dict[str, str]:
    command = [
        "cargo",
        "test",
        "--lib",
        "--test",
        "product",
        "--no-run",
        "--message-format=json-render-diagnostics",
    ]
    artifacts = map(
        json.loads,
        subprocess.check_output([*command, "--target-dir=target"], cwd=COPY).splitlines(),
    )
    return {
        found["target"]["name"]: found["executable"]
        for found in artifacts
        if found.get("profile", {}).get("test")
    }


def first_failure(programs: dict[str, str], stages: Stages, fault: int | None) -> Stage | None:
    """The test that fails, or the whole stage that crashes or hangs."""
    environment = {**os.environ, "FAULT": str(fault), "RUST_BACKTRACE": "0"}
    for program, tests in stages:
        with subprocess.Popen(
            ["timeout", "300", programs[program], *tests],
            cwd=COPY,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            text=True,
        ) as process:
            for line in process.stdout or []:
                if failed := re.match(r"test (\S+) .*FAILED", line):
                    process.terminate()
                    return program, [failed[1]]
            if process.wait() != 0:
                return program, tests
    return None


def main() -> None:
    arguments = sys.argv[1:]
    faults, texts = planted([name for name in arguments if name.isalpha()] or ["*"])
    if "--list" in arguments:
        print("\n".join(f"{number} {fault}" for number, fault in enumerate(faults)))
        return
    copy(texts)
    programs = build()
    chosen = [int(number) for number in arguments if number.isdigit()] or list(range(len(faults)))
    needed: dict[str, set[str]] = {}
    for program, tests in (stage for number in chosen for stage in faults[number].stages):
        needed.setdefault(program, set()).update(tests)
    if failure := first_failure(
        programs, [(program, sorted(tests)) for program, tests in needed.items()], None
    ):
        sys.exit(f"without a fault, this fails: {failure}")
    survivors = 0
    # The test that found the fault before is likely to find this one, and is tried first.
    finder: Stage | None = None
    for number in chosen:
        finder = first_failure(
            programs, [*([finder] if finder else []), *faults[number].stages], number
        )
        if finder:
            print(f"fault {number}: {' '.join(finder[1])}", file=sys.stderr)
        else:
            survivors += 1
            print(f"survives: {number} {faults[number]}", flush=True)
    print(f"{len(chosen) - survivors} of {len(chosen)} faults are found")
    sys.exit(survivors > 0)


if __name__ == "__main__":
    main()
