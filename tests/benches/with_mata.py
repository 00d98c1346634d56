"""Reads pairs as JSON. Prints Mata's answers, and its best time to parse and compare the pairs.

Mata is slow on capturing groups, and on groups that are not needed. So each expression is written
without them: once plainly, and once with `[ab]` for `a|b` and `a{0,2}` for `a?a?`. The faster form
counts.
"""

import itertools
import json
import sys
import time
from dataclasses import dataclass

from libmata import parser  # type: ignore[import-not-found]
from libmata.nfa import nfa  # type: ignore[import-not-found]

CHOICE, SEQUENCE, REPETITION, ATOM = range(4)


@dataclass
class Expression:
    text: str
    binding: int

    def operand(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"(?:{self.text})"


def counted(run: list[Expression]) -> list[Expression]:
    if len(run) > 1 and run[0].binding == REPETITION and run[0].text.endswith("?"):
        return [Expression(f"{run[0].text[:-1]}{{0,{len(run)}}}", REPETITION)]
    return run


class Rewriter:
    """Writes an expression, whose events are single characters, with as few groups as it needs."""

    def __init__(self, text: str, compact: bool) -> None:
        self.rest, self.compact = ["$", *reversed(text)], compact

    def choice(self) -> Expression:
        options = [self.sequence()]
        while self.rest[-1] == "|":
            self.rest.pop()
            options.append(self.sequence())
        if len(options) == 1:
            return options[0]
        if self.compact and all(len(option.text) == 1 for option in options):
            return Expression(f"[{''.join(option.text for option in options)}]", ATOM)
        return Expression("|".join(option.text for option in options), CHOICE)

    def sequence(self) -> Expression:
        factors = []
        while self.rest[-1] not in "|)$":
            factors.append(self.factor())
        if self.compact:
            factors = [part for _, run in itertools.groupby(factors) for part in counted(list(run))]
        if len(factors) == 1:
            return factors[0]
        return Expression("".join(factor.operand(SEQUENCE) for factor in factors), SEQUENCE)

    def factor(self) -> Expression:
        factor = Expression(self.rest.pop(), ATOM)
        if factor.text == "(":
            factor = self.choice()
            self.rest.pop()
        while self.rest[-1] in "*+?":
            factor = Expression(factor.operand(ATOM) + self.rest.pop(), REPETITION)
        return factor


def main() -> None:
    given: list[list[str]] = json.load(sys.stdin)
    times, answers = [], []
    for compact in (False, True):
        pairs = [[Rewriter(side, compact).choice().text for side in pair] for pair in given]
        for _ in range(3):
            start = time.perf_counter()
            answers.append(
                [
                    nfa.is_included(parser.from_regex(left), parser.from_regex(right))
                    for left, right in pairs
                ]
            )
            times.append(time.perf_counter() - start)
    if any(other != answers[0] for other in answers):
        sys.exit("Mata's answers depend on the form of its input")
    print(json.dumps({"seconds": min(times), "answers": answers[0]}))


if __name__ == "__main__":
    main()
