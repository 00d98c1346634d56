"""Large inputs. Each is valid, or has one broken step if `broken` is set."""

import random
from collections.abc import Callable, Iterable

Pair = tuple[str, str, bool | None]


def chain(n: int, broken: bool = False) -> str:
    """n assignments, each by Assign and Conseq, joined by one Seq."""
    lines = ["var x: int", "program all = " + "; ".join(["x := x + 1"] * n)]
    goal = f"{{ x = 0 }} all {{ x = {n} }}"
    lines += [f"theorem chain: {goal}", "proof"]
    for i in range(1, n + 1):
        step = 2 if broken and i == n // 2 else 1
        lines.append(f"  exact{i}: {{ x + {step} = {i} }} x := x + 1 {{ x = {i} }} by Assign")
        lines.append(f"  step{i}: {{ x = {i - 1} }} x := x + 1 {{ x = {i} }} by Conseq(exact{i})")
    lines += [f"  whole: {goal} by Seq({', '.join(f'step{i}' for i in range(1, n + 1))})", "qed"]
    return "\n".join(lines)


def machine(n: int, broken: bool = False) -> str:
    """A protocol that goes round n states; its invariant has an option for each."""
    events = [f"e{i}" for i in range(n)]
    seen = " | ".join(f"Round* {' '.join(events[:i])} if state = {i}" for i in range(n))
    emits = " | ".join(f"e{0 if broken and i == n - 1 else i} if state = {i}" for i in range(n))
    return f"""events {", ".join(events)}
var state: int
trace Round = {" ".join(events)}
trace Seen = {seen}
pred I = 0 <= state < {n}
program step = state : [ I ~> state' = (if state = {n - 1} then 0 else state + 1) | {emits} ]
program loop = while * || state != 0 do step end
theorem machine: {{ state = 0 }} loop {{ true | Round* }}
proof
  1: {{ I | Seen }} step {{ I | Seen }} by Spec
  2: {{ I | Seen }} loop {{ I && state = 0 | Seen }} by While(1)
  3: {{ state = 0 }} loop {{ true | Round* }} by Conseq(2)
qed"""


def flags(n: int, broken: bool = False) -> str:
    """n independent guards that overlap, on both sides of one inclusion."""
    emitted = " | ".join(f"e{i} if p{i}" for i in range(n))
    allowed = " | ".join(
        f"e{i}+ if {'false' if broken and i == n - 1 else f'p{i}'} || p{(i + 1) % n}" for i in range(n)
    )
    return f"""events idle, {", ".join(f"e{i}" for i in range(n))}
var {", ".join(f"p{i}" for i in range(n))}: bool
theorem flags: {{ true }} - : [ true ~> true | {emitted} | idle otherwise ] {{ true | {allowed} | idle if true }} by Spec"""


def suffix(n: int, broken: bool = False) -> str:
    """An inclusion whose right side has 2^n states as a deterministic automaton."""
    left = f"Any* {'Any' if broken else 'a'} a {'Any ' * (n - 1)}"
    return f"events a, b trace Any = a | b theorem suffix: {{ true | {left} }} skip {{ true | Any* a {'Any ' * n} }} by Spec"


def branches(n: int, broken: bool = False) -> str:
    """n conditionals in a row, by Auto: 2^n paths."""
    steps = ["if x > 0 then emit a; x := x - 1 else emit b; x := y end"] * n
    if broken:
        steps[-1] = steps[-1].replace("x := y", "x := y - 1")
    return f"events a, b var x, y: int theorem branches: {{ x >= 0 && y >= 0 }} {'; '.join(steps)} {{ x >= 0 | (a | b)* }} by Auto"


SCALED: dict[str, Callable[[int, bool], str]] = {f.__name__: f for f in (chain, machine, flags, suffix, branches)}


def random_pairs(count: int) -> list[Pair]:
    """Expressions in the manner of input validators: runs of character classes, some repeated or optional."""
    rng = random.Random(1)

    def factor(depth: int) -> str:
        if depth and rng.random() < 0.3:
            body = " | ".join(
                " ".join(factor(depth - 1) for _ in range(rng.randint(1, 5))) for _ in range(rng.randint(1, 3))
            )
        else:
            body = "|".join(f"s{event}" for event in rng.sample(range(24), rng.randint(1, 8)))
        return f"({body}){rng.choice(['', '', '', '?', '*', '+'])}"

    pairs: list[Pair] = []
    for index in range(count):
        left = [factor(2) for _ in range(rng.randint(4, 14))]
        right = left.copy()
        at = rng.randrange(len(left))
        right[at] = factor(1) if index % 2 else f"({left[at]} | {factor(1)})"
        pairs.append((" ".join(left), " ".join(right), None))
    return pairs


def theorems(pairs: Iterable[Pair], events: Iterable[str]) -> str:
    lines = (
        f"theorem t{at}: {{ true | {left} }} skip {{ true | {right} }} by Spec"
        for at, (left, right, _) in enumerate(pairs)
    )
    return f"events {', '.join(events)}\n" + "\n".join(lines)
