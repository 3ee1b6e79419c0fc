"""The checkers of "Reproduce it yourself" pass its solutions and catch wrong answers."""

import ast
import copy
import json
import math
import random
import symtable
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import oracle
import pytest

import bds_lit as bds
from bds_lit import course
from bds_lit._book import homework_cases, referee
from bds_lit._theory.residuals import degrees_of, link

NOTEBOOK = Path(__file__).parents[1] / "nbs" / "1_paper" / "10_reproduce.ipynb"
CELLS = ["".join(cell["source"]) for cell in json.loads(NOTEBOOK.read_bytes())["cells"]]
SOLUTIONS = "\n".join(
    cell.rpartition("\n")[0] for cell in CELLS if cell.startswith("# Solution") and "def " in cell
)
TASKS = {
    "test": course.check_test,
    "allowed_set": course.check_allowed_set,
    "sampler": course.check_sampler,
    "weighted_sampler": course.check_weights,
}


MOST_TURNS = 10_000  # of one loop; a right one needs at most a turn for each of 17 nodes


def turns():
    yield from range(MOST_TURNS)
    raise TimeoutError


@cache
def defined_by(source):
    names = {"math": math, "np": np, "random": random}
    names |= {"cache": cache, "turns": turns, "known_allowed_set": known_allowed_set}
    exec(source, names)
    return names


@cache
def known_allowed_set(pairs, work, linked):
    return defined_by(SOLUTIONS)["solved_allowed_set"](pairs, work, linked)


# An ending for sources that change only the sampler. They all ask for the same allowed sets.
SHARING = """
def solved_allowed_set(pairs, work, linked):
    return list(known_allowed_set(tuple(pairs), work, tuple(linked)))
"""


def verdict_on(task, source=SOLUTIONS, prefix="solved_"):
    return TASKS[task](defined_by(source)[prefix + task])


def changed(old, new):
    assert SOLUTIONS.count(old) == 1
    return SOLUTIONS.replace(old, new)


@pytest.mark.parametrize("task", TASKS)
def test_the_solutions_pass(task):
    verdict = verdict_on(task)
    assert verdict and str(verdict).startswith("Correct") and "<img" not in verdict._repr_html_()


@pytest.mark.parametrize("task", TASKS)
def test_the_blank_cells_are_blank(task):
    (blank,) = (cell for cell in CELLS if cell.startswith(f"def my_{task}("))
    verdict = verdict_on(task, blank, "my_")
    assert not verdict and str(verdict) == "Not written yet."


# The task, the change to its solution, the nodes of the smallest counterexample, and the message.
MISTAKES = {
    "unsorted": ("test", "sorted(pairs, reverse=True)", "list(pairs)", 2, "you say yes"),
    "loops": ("test", "k - 1 if i < k else k", "k", 2, "you say yes"),
    "no outsiders": ("test", "k - 1 if i < k else k", "k - 1", 2, "you say no"),
    "strict": ("test", "demand <= supply", "demand < supply", 2, "you say no"),
    "unbalanced": ("test", "pairs) != sum(", "pairs) > sum(", 2, "you say yes"),
    "no return": ("test", "return all(", "all(", 1, "True or False, not None"),
    "greedy": ("allowed_set", "if node in order[:k0]", "if False", 3, "you allow"),
    "careless": ("allowed_set", " if node in order[:k0]", "", 3, "you allow"),
    "off by one": ("allowed_set", "order[:k0]", "order[: k0 + 1]", 3, "you allow"),
    "no exception": ("allowed_set", "2 if order[0] == work else 1", "1", 4, "you allow"),
    "repeats": ("allowed_set", " and node not in linked", "", 4, "you allow"),
    "no tie-break": ("allowed_set", ", -pairs[node][1])", ",)", 3, "you allow"),
    "ties behind": (
        "allowed_set",
        "-reduced[node][0])",
        "(-reduced[node][0], node in leftmost[:-1]))",
        4,
        "you allow",
    ),
    "crash": ("allowed_set", "order[0] == work", "order[9] == work", 2, "IndexError"),
    "reversed arcs": ("sampler", "((work, target))", "((target, work))", 2, "not a realization"),
    "forgets links": ("sampler", "linked.append(target)", "pass", 4, "not a realization"),
    "never chooses": ("sampler", "choose(solved_allowed", "min(solved_allowed", 3, "no path"),
    "endless": (
        "sampler",
        "pairs = solved_residual(pairs, work, [target])",
        "linked = []",
        2,
        "choose",
    ),
    "unweighted": ("weighted_sampler", "math.prod(sizes)", "1", 4, "every graph"),
    "inverted": ("weighted_sampler", "math.prod(sizes)", "1 / math.prod(sizes)", 4, "every graph"),
    "summed": ("weighted_sampler", "math.prod(sizes)", "1 + sum(sizes)", 4, "every graph"),
    "first factor": ("weighted_sampler", "math.prod(sizes)", "math.prod(sizes[1:])", 3, "factor"),
    "doubled": ("weighted_sampler", "math.prod(sizes)", "2 * math.prod(sizes)", 1, "factor"),
    "a twelfth": ("weighted_sampler", "math.prod(sizes)", "math.prod(sizes) / 12", 1, "factor"),
    "no weight": ("weighted_sampler", "arcs, math.prod(sizes)", "arcs", 1, "(arcs, weight)"),
    "no arcs": ("sampler", "    return arcs\n", "    return arcs[0] and arcs\n", 1, "IndexError"),
    "exits": ("sampler", "    return arcs\n", "    raise SystemExit\n", 1, "SystemExit"),
    "changes linked": (
        "allowed_set",
        "    n_stubs =",
        "    linked += [work]\n    n_stubs =",
        2,
        "copy",
    ),
    "narrow when large": ("sampler", "order[:k0]", "order[: min(k0, 5)]", 6, "may also take"),
    "logarithm": ("weighted_sampler", "math.prod(sizes)", "np.log(sizes).sum()", 1, "logarithm"),
    "no number": ("weighted_sampler", "math.prod(sizes)", "sizes", 1, "a number, not []"),
    "zero": ("weighted_sampler", "math.prod(sizes)", "0", 1, "positive"),
    "NaN": ("weighted_sampler", "math.prod(sizes)", "math.nan", 1, "positive"),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_gets_a_small_counterexample_and_a_picture(name):
    task, old, new, nodes, words = MISTAKES[name]
    verdict = verdict_on(task, changed(old, new))
    assert not verdict and words in str(verdict)
    assert len(verdict.pairs) == nodes and "<img" in verdict._repr_html_()


DIVIDED = "math.prod(sizes) / math.prod(math.factorial(n_out) for _, n_out in pairs)"
BY_TRIAL = """
def solved_allowed_set(pairs, work, linked):
    return list(allowed_by_trial(tuple(pairs), work, tuple(linked)))

@cache
def allowed_by_trial(pairs, work, linked):
    def free(pairs, linked):
        order = solved_order(pairs)
        return [n for n in order if n != work and n not in linked and pairs[n][0] > 0]

    def can_finish(node):
        after = solved_residual(pairs, work, [node])
        rest = free(after, [*linked, node])[: after[work][1]]
        return len(rest) == after[work][1] and solved_test(solved_residual(after, work, rest))

    return [node for node in free(pairs, linked) if can_finish(node)]
"""
OFFER = "solved_allowed_set(pairs, work, linked))"
TAKES_THE_REST = """
def solved_weighted_sampler(pairs, choose):
    arcs, weight = [], 1
    while senders := [node for node in solved_order(pairs) if pairs[node][1] > 0]:
        work, linked = senders[0], []
        while pairs[work][1] > 0:
            allowed = solved_allowed_set(pairs, work, linked)
            forced = len(allowed) == pairs[work][1]
            targets = allowed if forced else [choose(allowed)]
            weight *= math.factorial(len(allowed)) if forced else len(allowed)
            pairs = solved_residual(pairs, work, targets)
            linked += targets
        arcs += [(work, target) for target in linked]
    return arcs, weight
"""
RIGHT_ANSWERS = {
    "sorted arcs": changed("    return arcs\n", "    return sorted(arcs)\n"),
    "arcs as lists": changed("((work, target))", "([work, target])"),
    "arcs as a set": changed("    return arcs\n", "    return set(arcs)\n"),
    "arcs as an array": changed("    return arcs\n", "    return np.array(arcs)\n"),
    "offers a set": changed("choose(" + OFFER, f"choose(set({OFFER})"),
    "skips a lone offer": changed(
        "choose(" + OFFER, f"(lambda a: a[0] if len(a) == 1 else choose(a))({OFFER}"
    ),
    "by trial": SOLUTIONS + BY_TRIAL,
    "another order": changed("senders[0]", "senders[-1]"),
    "takes the rest at once": SOLUTIONS + TAKES_THE_REST,
    "divided": changed("math.prod(sizes)", DIVIDED),
}
PATH_WEIGHTS = {"another order": "not one of your paths", "divided": 8}


@pytest.mark.parametrize("name", RIGHT_ANSWERS)
def test_other_right_answers_pass(name):
    source = RIGHT_ANSWERS[name]
    if BY_TRIAL not in source:
        source += SHARING
    assert verdict_on("weighted_sampler", source)
    (experiments,) = (cell for cell in CELLS if "def reproduce(" in cell)
    names = defined_by(source + "\n" + experiments)
    numbers = names["reproduce"](names["solved_weighted_sampler"], 2000)
    assert numbers["weight of the path"] == PATH_WEIGHTS.get(name, 96)
    assert abs(numbers["graphs"] - 11) < 1


def test_a_sampler_with_chance_of_its_own_is_told_so():
    source = "turn = iter(range(10**9))\n" + changed(
        "choose(" + OFFER, f"choose(sorted({OFFER[:-1]}, reverse=next(turn) % 3 == 0))"
    )
    assert "leave all chance to choose" in str(verdict_on("sampler", source))


@pytest.mark.parametrize("task", ["sampler", "weighted_sampler"])
@pytest.mark.parametrize(
    ("old", "new"),
    [("senders[0]", "random.choice(senders)"), ("target = choose(", "target = random.choice(")],
)
def test_chance_of_its_own_is_named_however_it_falls(task, old, new):
    source = "import random\nrandom = random.Random(0)\n" + changed(old, new) + BY_TRIAL
    for _ in range(20):
        assert verdict_on(task, source).message.startswith("the same choices led to different")


STYLES = {
    "plain": [],
    "another order": [("senders[0]", "senders[-1]")],
    "skips and sorts": [
        ("target = choose(", "target = (lambda a: a[0] if len(a) == 1 else choose(a))("),
        ("    return arcs\n", "    return sorted(arcs)\n"),
    ],
}
SHORTENED = {
    **{f"{m} spare": f"allowed[: pairs[work][1] + {m}] if linked else allowed" for m in (1, 2, 6)},
    "first arc": "allowed if linked else allowed[: pairs[work][1] + 3]",
    "third arc": "allowed[:-1] if len(linked) == 2 and len(allowed) > 3 else allowed",
    "later turns": "allowed[:-1] if len(arcs) > 8 and len(allowed) > 3 else allowed",
    "one step": "allowed[1:] if len(arcs) == 11 and len(allowed) > 4 else allowed",
    "to one node": "allowed[:1] if len(pairs) > 5 and linked else allowed",
    "at twelve": "allowed[:12]",
}


def offering(offer, style):
    source = changed(OFFER, f"(lambda allowed: {offer})({OFFER})")
    for old, new in STYLES[style]:
        assert source.count(old) == 1
        source = source.replace(old, new)
    return source + SHARING


@pytest.mark.parametrize("style", STYLES)
def test_whole_offers_pass_in_every_style(style):
    assert verdict_on("sampler", offering("allowed", style))


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", SHORTENED)
def test_an_offer_that_is_cut_short_at_any_step_is_caught(name, style):
    verdict = verdict_on("sampler", offering(SHORTENED[name], style))
    assert "may also take" in verdict.message
    assert len(set(verdict._arcs)) == len(verdict._arcs)
    assert degrees_of(verdict._arcs, len(verdict.pairs)) == verdict.pairs


def test_the_other_checkers_catch_a_short_list_too():
    assert not verdict_on("weighted_sampler", offering(SHORTENED["2 spare"], "plain"))
    source = changed("in order[:k0]]", "in order[:k0]][: 6 if linked else None]")
    assert not verdict_on("allowed_set", source)


def test_the_message_names_the_students_own_work_node():
    verdict = verdict_on("sampler", changed("order[:k0]", "order[: min(k0, 5)]"))
    assert verdict.message.endswith("you offer [4, 5, 0, 1], but node 3 may also take 2.")


def test_a_sampler_that_rightly_changes_its_work_node_at_every_arc_passes():
    def sampler(pairs, choose):
        arcs = []
        while senders := [node for node, (_, n_out) in enumerate(pairs) if n_out]:
            work = senders[len(arcs) % len(senders)]
            after = {
                node: link(pairs, work, [node])
                for node, (n_in, _) in enumerate(pairs)
                if n_in and node != work and (work, node) not in arcs
            }
            target = choose(
                node
                for node in after
                if referee.one_realization(after[node], {*arcs, (work, node)}) is not None
            )
            pairs = after[target]
            arcs.append((work, target))
        return arcs

    assert course.check_sampler(sampler)


def test_a_dead_end_is_told_in_plain_words():
    verdict = verdict_on("sampler", offering("[]", "plain"))
    assert verdict.message == "a dead end: after the choices [], choose got no nodes."


@pytest.mark.parametrize("integers", ["int", "np.int32"])
def test_an_overflow_gets_a_hint(integers):
    source = changed("math.prod(sizes)", f"np.prod(sizes, dtype={integers})")
    assert "overflowed" in verdict_on("weighted_sampler", source).message


def test_a_weight_must_keep_to_one_scale():
    mixed = f"math.prod(sizes) if len(pairs) == 3 else {DIVIDED}"
    assert "factor" in str(verdict_on("weighted_sampler", changed("math.prod(sizes)", mixed)))


def test_the_solutions_define_no_name_that_a_student_might():
    solutions = "\n".join(cell for cell in CELLS if cell.startswith("# Solution"))
    table = symtable.symtable(solutions, "solutions", "exec")
    defined = [name.get_name() for name in table.get_symbols() if name.is_assigned()]
    assert len(defined) > 6 and all(name.startswith("solved_") for name in defined)


@pytest.mark.parametrize("k", range(1, 9))
def test_leaving_out_any_one_inequality_is_caught(k):
    source = changed("range(1, n)]", f"range(1, n) if k != {k}]") + BY_TRIAL
    for task in TASKS:
        verdict = verdict_on(task, source)
        assert not verdict and verdict.pairs, task


SWAPS = {
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq, ast.Lt, ast.Gt],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.And: [ast.Or],
}
TWINS = {"min": "max", "all": "any", "any": "all", "n_in": "n_out", "n_out": "n_in"}
TWINS |= {"reduced": "pairs", "ordered": "pairs", "leftmost": "free", "red": "free"}


def changes_of(node):
    """Copies of one node of a syntax tree, each with one small change."""

    def having(**fields):
        return type(node)(**dict(ast.iter_fields(node)) | fields)

    if isinstance(node, ast.Constant) and isinstance(node.value, bool):
        yield having(value=not node.value)
    elif isinstance(node, ast.Constant):
        yield from (having(value=node.value + step) for step in (-1, 1))
    elif isinstance(node, ast.Name) and node.id in TWINS and isinstance(node.ctx, ast.Load):
        yield having(id=TWINS[node.id])
    elif isinstance(node, ast.Compare):
        yield from (having(ops=[op()]) for op in SWAPS[type(node.ops[0])])
    elif isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign):
        yield from (having(op=op()) for op in SWAPS[type(node.op)])
    elif isinstance(node, ast.UnaryOp):
        yield node.operand
    if isinstance(node, ast.Expr | ast.If | ast.AugAssign | ast.While):
        yield ast.Pass()
    if isinstance(node, ast.BoolOp):
        yield from (having(values=[v for v in node.values if v is not one]) for one in node.values)


def mutants():
    """The task that each function first serves, and the solutions with one change in it."""
    first_task = {"sides": "test", "order": "allowed_set", "residual": "allowed_set"}

    class Replace(ast.NodeTransformer):
        def visit(self, node):
            return new if getattr(node, "marked", False) else self.generic_visit(node)

    tree = ast.parse(SOLUTIONS)
    for function in tree.body:
        name = function.name.removeprefix("solved_")
        for node in ast.walk(function):
            for new in changes_of(node):  # noqa: B007
                node.marked = True
                mutant = Replace().visit(copy.deepcopy(tree))
                node.marked = False
                yield first_task.get(name, name), ast.unparse(ast.fix_missing_locations(mutant))


def random_graphs(n):
    """Larger than the checkers' random cases, and drawn in another way."""
    rng = np.random.default_rng(1)
    for _ in range(n):
        size = rng.integers(2, 13)
        chances = np.outer(rng.beta(0.6, 0.6, size), rng.beta(0.9, 0.4, size))
        matrix = (rng.random((size, size)) < chances) & ~np.eye(size, dtype=bool)
        yield tuple(zip(matrix.sum(axis=0).tolist(), matrix.sum(axis=1).tolist())), rng


@cache
def one_run(source, pairs):
    generator = random.Random(0)
    sampler = defined_by(source)["solved_weighted_sampler"]
    return sampler(pairs, lambda nodes: generator.choice(sorted(nodes)))


def acts_as_the_solution(task, source):
    mutant, solution = defined_by(source), defined_by(SOLUTIONS)
    for pairs, rng in random_graphs(300):
        if task == "test":
            ins, outs = np.array(pairs).T
            shuffled = tuple(zip(rng.permutation(ins).tolist(), outs.tolist()))
            if any(
                mutant["solved_test"](s) != solution["solved_test"](s) for s in (pairs, shuffled)
            ):
                return False
        elif one_run(source, pairs) != one_run(SOLUTIONS, pairs):
            return False
    return True


def without_endless_loops(source):
    """The same program, but for an error in any `while` that outlasts `turns`."""

    class Bound(ast.NodeTransformer):
        def visit_While(self, node):
            self.generic_visit(node)
            (loop,) = ast.parse(
                f"for _ in turns():\n if not ({ast.unparse(node.test)}): break"
            ).body
            loop.body += node.body
            return loop

    return ast.unparse(Bound().visit(ast.parse(source)))


def test_every_mutant_is_caught_or_is_no_mistake():
    found = list(mutants())
    assert len(found) > 100
    passed = [
        (task, source) for task, source in found if verdict_on(task, without_endless_loops(source))
    ]
    solution = set(ast.unparse(ast.parse(SOLUTIONS)).splitlines())
    different = [
        set(source.splitlines()) - solution
        for task, source in passed
        if not acts_as_the_solution(task, source)
    ]
    assert different == [{"        work = senders[-1]"}]  # another order of work nodes


def test_the_referee_agrees_with_the_oracle():
    for pairs in homework_cases.small_sequences()[:-1]:
        graphs = oracle.realizations(pairs)
        arcs = referee.one_realization(pairs)
        assert len(graphs) == 0 if arcs is None else oracle.mask(arcs, len(pairs)) in graphs


def test_the_referee_agrees_with_networkx_on_the_larger_cases():
    larger = [case.pairs for case in homework_cases.cases_for_a_test() if len(case.pairs) > 4]
    verdicts = [referee.one_realization(pairs) is not None for pairs in larger]
    assert verdicts == [nx.is_digraphical(*zip(*pairs)) for pairs in larger]
    assert min(verdicts.count(True), verdicts.count(False)) > 100


def test_a_checker_wants_the_function_and_not_its_result():
    for checker in TASKS.values():
        with pytest.raises(TypeError, match="your function itself"):
            checker(True)
    assert bds.course is course
