"""Measures hoarex beside z3, Why3 and Mata:  ratios.py HOAREX [PAIRS.tsv] [ROWS...]

Without names of rows, it measures all. docs/performance.md has the method.
A peer that is missing is installed if that can be done, and else skipped.
"""

import json
import math
import os
import re
import shutil
import string
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import workloads

ROOT = Path(__file__).resolve().parents[2]
RUNS = 11
Command = Sequence[str | Path]
# Each is a workload, its size, and the most units that it may take.
SCALED = (
    ("chain", 10000, 30),
    ("doubled", 5000, 30),
    ("machine", 200, 30),
    ("flags", 40, 10),
    ("suffix", 100, 10),
    ("branches", 40, 10),
)
PROTOCOLS = (
    ("ring", 100, 50),
    ("mesh", 100, 50),
    ("options", 20, 10),
    ("paired", 20, 10),
    ("calls", 2000, 50),
    ("branches", 400, 25),
    ("counters", 40, 25),
)


@dataclass
class Run:
    seconds: float
    cpu_seconds: float


def run_once(command: Command, status: int) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, code, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(code)
    if process.returncode != status:
        sys.exit(f"{command} ended with {process.returncode}, not {status}")
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime)


def resident_bytes(process: int) -> int:
    """The sum of the peaks of a process and its descendants. An ended process counts as 0."""
    folder = Path(f"/proc/{process}")
    try:
        peak = re.search(r"VmHWM:\s*(\d+) kB", (folder / "status").read_text())
        children = [
            int(child)
            for file in folder.glob("task/*/children")
            for child in file.read_text().split()
        ]
    except OSError:
        return 0
    return (int(peak[1]) * 1024 if peak else 0) + sum(map(resident_bytes, children))


def megabytes(command: Command) -> float:
    """The most memory that all of the command's processes have together, read every millisecond."""
    if not Path("/proc/self/status").exists():
        return math.nan
    process, most = (
        subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL),
        0,
    )
    while process.poll() is None:
        most = max(most, resident_bytes(process.pid))
        time.sleep(0.001)
    return most / 1e6


def measure(*commands: tuple[Command, int]) -> list[Run]:
    """The median run of each command. They take turns, so a busy moment slows them all alike."""
    rounds = [[run_once(*command) for command in commands] for _ in range(RUNS + 1)][1:]
    return [
        sorted(runs, key=lambda run: run.seconds)[RUNS // 2] for runs in zip(*rounds, strict=True)
    ]


def row(
    work: str,
    detail: str,
    value: float,
    unit: str,
    most: float | None = None,
    least: float | None = None,
) -> None:
    target = f"at most {most:g}" if least is None else f"at least {least:g}"
    missed = (most is not None and value > most) or (least is not None and value < least)
    print(
        f"| {work} | {detail} | {value:.1f} {unit} | {target}{', **missed**' if missed else ''} |",
        flush=True,
    )


def milliseconds(run: Run) -> str:
    return f"{run.seconds * 1000:.0f} ms"


def succeeds(*command: str | Path) -> bool:
    return (
        shutil.which(command[0]) is not None
        and subprocess.run(command, capture_output=True, check=False).returncode == 0
    )


def installed(program: str) -> bool:
    """Debian names these packages after their programs."""
    if not shutil.which(program) and os.geteuid() == 0:
        succeeds("apt-get", "install", "-y", program)
    return shutil.which(program) is not None


def python_with_mata() -> Path | None:
    folder = Path(os.environ.get("MATA_VENV", ROOT / "target/mata"))
    python = folder / "bin/python"
    if not succeeds(python, "-c", "import libmata"):
        print("Building Mata; this takes several minutes.", file=sys.stderr)
        os.environ["PATH"] = f"{folder / 'bin'}{os.pathsep}{os.environ['PATH']}"
        succeeds(sys.executable, "-m", "venv", folder)
        succeeds(python, "-m", "pip", "install", "cmake", "cython", "wheel", "setuptools")
        succeeds(python, "-m", "pip", "install", "--no-build-isolation", "libmata==1.28.2")
    return python if succeeds(python, "-c", "import libmata") else None


class Benchmark:
    def __init__(self, hoarex: Path, folder: Path) -> None:
        self.hoarex, self.folder = hoarex, folder
        query = "(declare-const x Int) (assert (> x 1)) (assert (not (> (* 2 x) 1))) (check-sat)"
        self.unit: tuple[Command, int] = (["z3", self.file("unit.smt2", query)], 0)

    def file(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def check(self, path: Path, status: int = 0) -> tuple[Command, int]:
        return [self.hoarex, "check", "--format", "json", path], status

    def examples(self) -> None:
        for name, most in (("even_odd", 1.5), ("matcher", 2), ("casino", 2)):
            self.one_file(ROOT / f"examples/paper/{name}.hoare", 0, most)
        self.one_file(ROOT / "tests/benches/wrong_claim.hoare", 1, 3)

    def one_file(self, path: Path, status: int, most: float) -> None:
        unit, ours = measure(self.unit, self.check(path, status))
        detail = f"{milliseconds(ours)}; unit {milliseconds(unit)}"
        row(f"`{path.name}`", detail, ours.seconds / unit.seconds, "units", most)

    def scaled(self, name: str, size: int, most: float) -> None:
        valid, broken = (
            self.file(f"{name}{flaw}.hoare", workloads.SCALED[name](size, flaw))
            for flaw in (False, True)
        )
        unit, good, bad = measure(self.unit, self.check(valid), self.check(broken, 1))
        row(f"{name} {size}", milliseconds(good), good.seconds / unit.seconds, "units", most)
        row(
            "… with one step broken", milliseconds(bad), bad.seconds / good.seconds, "× the time", 2
        )

    def protocol(self, name: str, size: int, most: float) -> None:
        valid, broken = (
            self.file(f"{name}{flaw}.hoare", workloads.SCALED[name](size, flaw))
            for flaw in (False, True)
        )
        unit, ours = measure(self.unit, self.check(valid))
        row(f"{name} {size}", milliseconds(ours), ours.seconds / unit.seconds, "units", most)
        bad = run_once(*self.check(broken, 1))
        row(
            "… its memory",
            f"with one step broken, {milliseconds(bad)}",
            megabytes(self.check(valid)[0]),
            "MB",
            500,
        )

    def growth(self) -> None:
        commands = [
            self.check(self.file(f"chain{n}.hoare", workloads.chain(n))) for n in (10000, 100000)
        ]
        small, large = measure(*commands)
        row("chain 100000", milliseconds(large), large.seconds / small.seconds, "× the time", 13)
        less, more = (megabytes(command) for command, _ in commands)
        row("chain 10000, memory", "", less, "MB", 150)
        row("chain 100000, memory", f"{more:.0f} MB", more / less, "× the memory", 13)

    def linear(self) -> None:
        for size in (200, 900):
            small, large = measure(
                *(
                    self.check(self.file(f"{n}.hoare", workloads.calls(n)))
                    for n in (size, 10 * size)
                )
            )
            detail = f"{milliseconds(large)}; {size} calls {milliseconds(small)}"
            row(f"calls {10 * size}", detail, large.seconds / small.seconds, "× the time", 13)

    def slowest(self, title: str, files: Sequence[Path], most: float) -> None:
        """The files may be right or wrong, but each must be decided."""
        if not files:
            sys.exit(f"there are no {title}")
        commands = [self.check(file)[0] for file in files]
        reports = [
            subprocess.run(command, capture_output=True, check=False) for command in commands
        ]
        for file, report in zip(files, reports, strict=True):
            if any(
                result["status"] == "unknown"
                for result in json.loads(report.stdout)["files"][0]["results"]
            ):
                print(f"| `{file.name}` | is not decided | | **missed** |")
        statuses = [report.returncode for report in reports]
        unit, *runs = measure(self.unit, *zip(commands, statuses, strict=True))
        run, file = max(zip(runs, files, strict=True), key=lambda pair: pair[0].seconds)
        detail = f"`{file.name}`, {milliseconds(run)}"
        row(
            f"the slowest of {len(files)} {title}",
            detail,
            run.seconds / unit.seconds,
            "units",
            most,
        )

    def solver(self) -> None:
        files = sorted((ROOT / "tests/benches/solver").glob("*.hoare"))
        self.slowest("files that are hard on the solver", files, 100)

    def mistakes(self) -> None:
        self.slowest(
            "wrong files, with runs and fixes",
            sorted((ROOT / "tests/mistakes").glob("*.hoare")),
            25,
        )

    def library(self) -> None:
        alone = self.file("alone.hoare", workloads.small_file(""))
        importing = self.file(
            "importing.hoare", workloads.small_file("import numbers import arrays")
        )
        unit, less, more = measure(self.unit, self.check(alone), self.check(importing))
        detail = f"{milliseconds(more)}; without, {milliseconds(less)}"
        row(
            "importing the library",
            detail,
            (more.seconds - less.seconds) / unit.seconds,
            "units more",
            1,
        )

    def lemmas(self) -> None:
        command, _ = self.check(self.file("lemmas.hoare", workloads.hard_lemmas(3)))
        row("three hard quantified lemmas", "all processes together", megabytes(command), "MB", 600)

    def classroom(self) -> None:
        examples = sorted((ROOT / "examples/rules").glob("*.hoare"))
        files = [
            self.file(f"folder/{at}.hoare", examples[at % len(examples)].read_text("utf-8"))
            for at in range(500)
        ]
        [ours], cores = measure(self.check(files[0].parent)), os.cpu_count() or 1
        row(
            f"500 small files, {cores} cores",
            milliseconds(ours),
            ours.cpu_seconds / ours.seconds,
            "cores busy",
            least=0.8 * cores,
        )
        samples = sorted((ROOT / "docs/teaching/submissions").glob("*.hoare"))
        files = [
            self.file(f"class/{at}.hoare", samples[at % len(samples)].read_text("utf-8"))
            for at in range(300)
        ]
        grading = run_once(
            [
                self.hoarex,
                "grade",
                "--format",
                "csv",
                ROOT / "docs/teaching/sheet.hoare",
                files[0].parent,
            ],
            0,
        )
        row(
            "grading 300 submissions",
            milliseconds(grading),
            grading.seconds / measure(self.unit)[0].seconds,
            "units",
            500,
        )

    def why3(self) -> None:
        settings = self.folder / "why3.conf"
        if not (installed("why3") and succeeds("why3", "-C", settings, "config", "detect")):
            print("| three loops | skipped: Why3 could not be installed | | |")
            return
        peer: Command = [
            "why3",
            "-C",
            settings,
            "prove",
            "-P",
            "z3",
            ROOT / "tests/benches/loops.mlw",
        ]
        theirs, ours = measure((peer, 0), self.check(ROOT / "tests/benches/loops.hoare"))
        row(
            "three loops by Auto",
            f"{milliseconds(ours)}; Why3 {milliseconds(theirs)}",
            theirs.seconds / ours.seconds,
            "× as fast",
            least=10,
        )

    def mata(self, pairs: list[workloads.Pair], title: str) -> None:
        events = sorted(
            {event for left, right, _ in pairs for event in re.findall(r"\w+", f"{left} {right}")}
        )
        letters = string.ascii_letters + string.digits + "_!#%&,:;<=>@~"
        python = python_with_mata() if len(events) <= len(letters) else None
        if python is None:
            print(
                f"| {title} | skipped: Mata could not be installed, "
                f"or there are over {len(letters)} events | | |"
            )
            return
        letter = dict(zip(events, letters, strict=False))
        regexes = [
            [
                re.sub(r"\w+", lambda event: letter[event[0]], side).replace(" ", "")
                for side in pair[:2]
            ]
            for pair in pairs
        ]
        theirs = json.loads(
            subprocess.check_output(
                [python, ROOT / "tests/benches/with_mata.py"], input=json.dumps(regexes).encode()
            )
        )
        command, status = self.check(
            self.file("pairs.hoare", workloads.theorems(pairs, events)),
            int(not all(theirs["answers"])),
        )
        results = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)[
            "files"
        ][0]["results"]
        for result, answer, (_, _, known) in zip(results, theirs["answers"], pairs, strict=True):
            if result["status"] != ("proved" if answer else "rejected") or known not in (
                None,
                answer,
            ):
                sys.exit(
                    f"{result['name']} is {result['status']}; "
                    f"Mata says {answer}, and the file {known}"
                )
        [ours] = measure((command, status))
        row(
            title,
            f"{milliseconds(ours)}; Mata {theirs['seconds'] * 1000:.0f} ms",
            theirs["seconds"] / ours.seconds,
            "× as fast",
            least=3,
        )


def read_pairs(path: Path) -> list[workloads.Pair]:
    rows = (line.split("\t") for line in path.read_text("utf-8").splitlines() if line)
    return [(left, right, answer.strip() == "yes") for _, left, right, answer in rows]


def rows(benchmark: Benchmark, given: list[workloads.Pair] | None) -> dict[str, Callable[[], None]]:
    named: dict[str, Callable[[], None]] = {"examples": benchmark.examples}
    named |= {
        f"{name}{size}": partial(benchmark.scaled, name, size, most) for name, size, most in SCALED
    }
    named |= {
        f"{name}{size}": partial(benchmark.protocol, name, size, most)
        for name, size, most in PROTOCOLS
    }
    others = (
        benchmark.linear,
        benchmark.solver,
        benchmark.library,
        benchmark.lemmas,
        benchmark.mistakes,
    )
    named |= {
        method.__name__: method
        for method in (*others, benchmark.classroom, benchmark.why3, benchmark.growth)
    }
    named["mata"] = lambda: benchmark.mata(workloads.random_pairs(250), "250 generated inclusions")
    if given:
        named["pairs"] = partial(benchmark.mata, given, f"{len(given)} inclusions from a file")
    return named


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    hoarex, *wanted = sys.argv[1:]
    given = read_pairs(Path(wanted.pop(0))) if wanted and Path(wanted[0]).is_file() else None
    with tempfile.TemporaryDirectory() as folder:
        named = rows(Benchmark(Path(hoarex).resolve(), Path(folder)), given)
        if unknown := [name for name in wanted if name not in named]:
            sys.exit(f"there is no row {unknown[0]}; there are {', '.join(named)}")
        print("| Work | Measured | Figure | Target |\n|---|---|---|---|")
        has_unit = installed("z3")
        for name in wanted or named:
            if has_unit or name in ("linear", "lemmas", "growth", "mata", "pairs"):
                named[name]()
            else:
                print(f"| {name} | skipped: the program z3 could not be installed | | |")


if __name__ == "__main__":
    main()
