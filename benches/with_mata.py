"""Reads pairs as JSON, and prints Mata's answers and the least time that it takes to parse and compare them."""

import json
import sys
import time

from libmata import parser  # type: ignore[import-not-found]
from libmata.nfa import nfa  # type: ignore[import-not-found]


def main() -> None:
    pairs: list[list[str]] = json.load(sys.stdin)
    times = []
    for _ in range(3):
        start = time.perf_counter()
        answers = [nfa.is_included(parser.from_regex(left), parser.from_regex(right)) for left, right in pairs]
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "answers": answers}))


if __name__ == "__main__":
    main()
