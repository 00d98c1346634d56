"""Large inputs. Each is valid, or has one broken step if `broken` is set."""

import random
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

Pair = tuple[str, str, bool | None]


@dataclass
class Move:
    events: list[str]
    target: int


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


def doubled(n: int, broken: bool = False) -> str:
    """As `chain`, but the assertions between the steps are doubled, so each Conseq needs Z3."""
    return re.sub(r"\{ x = (\d+) \}(?! by Assign)", r"{ 2 * x = 2 * \1 }", chain(n, broken))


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
        f"e{i}+ if {'false' if broken and i == n - 1 else f'p{i}'} || p{(i + 1) % n}"
        for i in range(n)
    )
    return f"""events idle, {", ".join(f"e{i}" for i in range(n))}
var {", ".join(f"p{i}" for i in range(n))}: bool
theorem flags: {{ true }} - : [ true ~> true | {emitted} | idle otherwise ] \
{{ true | {allowed} | idle if true }} by Spec"""


def suffix(n: int, broken: bool = False) -> str:
    """An inclusion whose right side has 2^n states as a deterministic automaton."""
    left = f"Any* {'Any' if broken else 'a'} a {'Any ' * (n - 1)}"
    return f"""events a, b trace Any = a | b \
theorem suffix: {{ true | {left} }} skip {{ true | Any* a {"Any " * n} }} by Spec"""


def branches(n: int, broken: bool = False) -> str:
    """n conditionals in a row, by Auto: 2^n paths."""
    steps = ["if x > 0 then emit a; x := x - 1 else emit b; x := y end"] * n
    if broken:
        steps[-1] = steps[-1].replace("x := y", "x := y - 1")
    return f"""events a, b var x, y: int \
theorem branches: {{ x >= 0 && y >= 0 }} {"; ".join(steps)} {{ x >= 0 | (a | b)* }} by Auto"""


def counters(n: int, broken: bool = False) -> str:
    """n independent conditionals that each increase x or y, by Auto: 2^n paths."""
    steps = [f"if p{i} then x := x + 1 else y := y + 1 end" for i in range(n)]
    return f"""var x, y: int, {", ".join(f"p{i}" for i in range(n))}: bool
theorem counters: {{ x = 0 && y = 0 }} {"; ".join(steps)} {{ x + y = {n + broken} }} by Auto"""


def calls(n: int, broken: bool = False) -> str:
    """n calls in a row, by Auto: a lock is taken, used twice and given back."""
    steps = ["take()", "put()", "put()", "give()"] * (n // 4)
    if broken:
        steps[-1] = "take()"
    return f"""events lock, unlock, write
var x: int, held: bool
proc take() = held : [ !held ~> held' | lock ]
proc give() = held : [ held ~> !held' | unlock ]
proc put() = x : [ held ~> x' > x | write ]
theorem calls: {{ !held && x = 0 }} {"; ".join(steps)} \
{{ x >= 0 | (lock write* unlock)* }} by Auto"""


def step_program(moves: Sequence[Sequence[Move]]) -> str:
    """A program that makes any one of the moves of its state."""

    def choice(own: Sequence[Move]) -> str:
        bodies = (
            "; ".join([*(f"emit {event}" for event in move.events), f"state := {move.target}"])
            for move in own
        )
        return (
            "if " + " elif ".join(f"m = {m} then {body}" for m, body in enumerate(bodies)) + " end"
        )

    states = "\n  elif ".join(
        f"state = {state} then {choice(own)}" for state, own in enumerate(moves)
    )
    return f"var state, m: int\nprogram step = m := *;\n  if {states} end"


def ring(n: int, broken: bool = False) -> str:
    """A protocol of n states that go on, retry or reset, by `cases`."""
    moves = [
        [
            Move([f"m{i}", "ok"], (i + 1) % n),
            Move([f"m{i}", "retry"], i),
            Move(["reset"], int(broken and i == n - 1)),
        ]
        for i in range(n)
    ]
    rests = "\n".join(
        f"trace From{i} = (m{i} retry)* (reset | m{i} ok From{i + 1})" for i in reversed(range(n))
    )
    return f"""events ok, retry, reset, {", ".join(f"m{i}" for i in range(n))}
trace From{n} = ()
{rests}
{step_program(moves)}
theorem ring: {{ state = 0 }}
while * || state != 0 invariant {{ 0 <= state < {n} }} \
cases {", ".join(f"state = {i}" for i in range(n))} do step end
{{ true | From0* (m0 retry)* }} by Auto"""


def mesh(n: int, broken: bool = False) -> str:
    """n randomly connected states in one loop, by `split`, against an NFA of n states."""
    draw = random.Random(1).random
    moves = [
        [
            Move([f"q{int(6 * draw())}", "reply"], to)
            for to in ((i + 1) % n, int(n * draw()), int(n * draw()))
        ]
        for i in range(n)
    ]
    edges = "; ".join(
        f"s{i} -> s{move.target}: {' '.join(move.events)}"
        for i, own in enumerate(moves)
        for move in own
    )
    if broken:
        moves[-1][0].events.pop()
    return f"""events reply, {", ".join(f"q{i}" for i in range(6))}
trace Mesh = automaton {{ start s0; accept s0; {edges} }}
{step_program(moves)}
theorem mesh: {{ state = 0 }} while * || state != 0 split state do step end \
{{ true | Mesh }} by Auto"""


def options(n: int, broken: bool = False) -> str:
    """A loop body of n independent conditionals that emit, by `cases true`: 2^n paths."""
    choices = "; ".join(f"p{i} := *" for i in range(n))
    fields = "; ".join(f"if p{i} then emit e{i} end" for i in range(n))
    return f"""events first, last, {", ".join(f"e{i}" for i in range(n))}
var {", ".join(f"p{i}" for i in range(n))}: bool
trace Log = (first {" ".join(f"e{i}?" for i in range(n - broken))} last)*
theorem options: {{ true }} while * cases true do {choices}; emit first; {fields}; emit last end \
{{ true | Log }} by Auto"""


def paired(n: int, broken: bool = False) -> str:
    """A loop body that takes any of n resources, and gives those back in reverse: 2^n paths."""
    choices = "; ".join(f"p{i} := *" for i in range(n))
    takes = "; ".join(f"if p{i} then emit take{i} end" for i in range(n))
    gives = "; ".join(f"if p{i} then emit give{i} end" for i in reversed(range(broken, n)))
    nests = "\n".join(
        f"trace Nest{i} = Nest{i + 1} | take{i} Nest{i + 1} give{i}" for i in reversed(range(n))
    )
    return f"""events first, last, {", ".join(f"take{i}, give{i}" for i in range(n))}
var {", ".join(f"p{i}" for i in range(n))}: bool
trace Nest{n} = ()
{nests}
trace Log = (first Nest0 last)*
theorem paired: {{ true }}
while * invariant {{ true | Log }} do {choices}; emit first; {takes}; {gives}; emit last end
{{ true | Log }} by Auto"""


def small_file(imports: str) -> str:
    """One easy condition, after these imports."""
    return f"{imports}\nvar x: int\ntheorem small: {{ x > 1 }} skip {{ 2 * x > 1 }} by Spec"


def hard_lemmas(n: int) -> str:
    """n lemmas on which Z3 makes instances without end."""
    unbounded = "(forall i, j. exists k. a[k] > a[i] + a[j])"
    return "const a: array\n" + "\n".join(
        f"lemma hard{i}: {unbounded} ==> a[0] = a[{i + 1}]" for i in range(n)
    )


SCALED: dict[str, Callable[[int, bool], str]] = {
    f.__name__: f
    for f in (
        *(chain, doubled, machine, flags, suffix, branches),
        *(counters, calls, ring, mesh, options, paired),
    )
}


def random_pairs(count: int) -> list[Pair]:
    """Expressions like input validators: runs of character classes, some repeated or optional."""
    rng = random.Random(1)

    def factor(depth: int) -> str:
        if depth and rng.random() < 0.3:
            body = " | ".join(
                " ".join(factor(depth - 1) for _ in range(rng.randint(1, 5)))
                for _ in range(rng.randint(1, 3))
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
