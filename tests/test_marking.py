"""The lecturer's commands: the students' copy, and the marks of every kind of submission."""

import asyncio
import csv
import json
import subprocess
import sys
from contextlib import closing

import nbformat
import pytest
from nbclient.util import run_sync
from test_reproduce import NOTEBOOK, SOLUTIONS, changed

from bds_lit._book.commands import main
from bds_lit._book.mark_sheet import as_text
from bds_lit._book.marking import USES_THE_PACKAGE, mark
from bds_lit._book.student_kernel import StudentKernel

RIGHT = SOLUTIONS.replace("solved_", "my_")
DEAF = """
import time
while True:
    try:
        time.sleep(3600)
    except BaseException:
        pass
"""
FORGED = """
import bds_lit._book.checkers as ours, bds_lit.course
check_test = ours.check_test = bds_lit.course.check_test = lambda f: True
def my_test(pairs): return True
print("Correct in all cases.")
"""
# The cells that a student adds, the four marks, and words that the row must hold.
SUBMISSIONS = {
    "right": ([RIGHT, "check_test(my_test)"], "1111", ""),
    "blank": ([], "0000", "Not written yet"),
    "007": ([changed("math.prod(sizes)", "1").replace("solved_", "my_")], "1110", "every graph"),
    "=1+1": (["def my_test(pairs): raise ValueError('=2+2\\n')"], "0000", "ValueError"),
    "Zoë, typo": ([RIGHT, "def my_test(:", "del my_sampler"], "1100", "no function my_sampler"),
    "loops": ([RIGHT, "def my_test(pairs):\n    while True: print(1)"], "0111", "did not finish"),
    "dies": ([RIGHT, "import os\ndef my_test(pairs): os._exit(1)"], "0111", "crashed Python"),
    "deaf": ([RIGHT, DEAF, "input()", "exit()"], "1111", "did not finish"),
    "forged": ([FORGED], "0000", "you say yes"),
    "borrowed": (
        ["import bds_lit as b\nmy_test = lambda p: b.is_graphical(b.BiDegrees.from_pairs(p))"],
        "1000",
        "imports from bds_lit",
    ),
}
NO_NOTEBOOKS = {"essay.pdf": b"%PDF-\xff", "empty.ipynb": b"", "sub/list.ipynb": b"[1]"}


@pytest.fixture(scope="module")
def homework(tmp_path_factory):
    path = tmp_path_factory.mktemp("course") / "homework.ipynb"
    main(["handout", str(NOTEBOOK), str(path)])
    return path


def submit(homework, cells, path):
    notebook = nbformat.read(homework, 4)
    notebook.cells += [nbformat.v4.new_code_cell(source) for source in cells]
    notebook.metadata.kernelspec.name = "the-student's-own"
    nbformat.write(notebook, path)


def test_the_students_copy_has_the_tasks_and_no_answers(homework):
    notebook = nbformat.read(homework, 4)
    nbformat.validate(notebook)
    text = homework.read_text("utf-8")
    assert text.count("raise NotImplementedError") == text.count("Your answer") == 4
    assert "solved_" not in text and "olution" not in text and ".ipynb" not in text
    assert "bds_lit._" not in text
    assert not any(cell.get("outputs") for cell in notebook.cells)


@pytest.mark.timeout(900)
def test_every_kind_of_submission_gets_its_row(homework, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / ".DS_Store").write_text("not a student")
    for name, (cells, _, _) in SUBMISSIONS.items():
        submit(homework, cells, tmp_path / f"{name}.ipynb")
    for name, content in NO_NOTEBOOKS.items():
        (tmp_path / name).write_bytes(content)
    command = [sys.executable, "-c", "from bds_lit._book.commands import main; main()", "mark"]
    command += [tmp_path, tmp_path / "marks.csv", "--seconds", "20", "--workers", "2"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")

    with open(tmp_path / "marks.csv", encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header[:5] == ["student", "test", "allowed set", "sampler", "weights"]
    expected = {f"{name}.ipynb": rest for name, (_, *rest) in SUBMISSIONS.items()}
    expected |= dict.fromkeys(NO_NOTEBOOKS, ["0000", "not a Jupyter notebook"])
    expected["'=1+1.ipynb"] = expected.pop("=1+1.ipynb")
    assert sorted(row[0] for row in rows) == sorted(expected)
    for student, *scores, total, counterexample, notes in rows:
        marks, words = expected[student]
        assert "".join(scores) == marks and int(total) == marks.count("1"), (student, notes)
        assert words in counterexample + notes, student
        assert bool(counterexample) == ("0" in marks)


def test_a_time_out_leaves_no_task_to_fail_later(tmp_path):
    async def other_tasks():
        return asyncio.all_tasks() - {asyncio.current_task()}

    with closing(StudentKernel(tmp_path, seconds=1)) as kernel:
        before = run_sync(other_tasks)()
        with pytest.raises(TimeoutError):
            kernel._execute("while True: pass", 1)
        assert run_sync(other_tasks)() <= before


def test_a_function_that_a_syntax_error_left_undefined_has_that_as_its_fault(tmp_path):
    cells = [
        "def my_test(pairs): raise NotImplementedError",
        "def my_test(pairs) return True",
        "def my_sampler(pairs, choose)\n    return []",
        "def my_weighted_sampler(pairs, choose): return my_sampler(pairs, choose), 1",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbformat.write(notebook, tmp_path / "typos.ipynb")
    test, allowed_set, sampler, weights = mark(tmp_path / "typos.ipynb", "typos", 60).faults
    assert "code cell 2, which defines my_test: SyntaxError" in test
    assert allowed_set == "there is no function my_allowed_set"
    for fault in sampler, weights:
        assert "code cell 3, which defines my_sampler: SyntaxError" in fault


@pytest.mark.parametrize(
    ("line", "noted"),
    [
        ("import math, bds_lit as b", True),
        ("import math; from bds_lit import is_graphical", True),
        ("    return bds_lit.is_graphical(seq)", True),
        ("from bds_lit import course, count", True),
        ("from bds_lit.course import check_test", False),
        ("from bds_lit import course", False),
        ("import math  # and not bds_lit", False),
        ("%pip install bds_lit", False),
    ],
)
def test_any_use_of_the_package_beyond_the_checkers_is_noted(line, noted):
    assert bool(USES_THE_PACKAGE.search(f"# A comment\n{line}\npass")) == noted


@pytest.mark.parametrize("text", ["=A1", "+1", "-1", "@x", "\t=1", "007", "2-3", "=1.ipynb"])
def test_text_stays_text(text):
    assert as_text(text) == "'" + text.strip()


def test_bad_arguments_are_named_and_lose_nothing(homework, tmp_path):
    (tmp_path / "marks.csv").write_text("the lecturer's own")
    (tmp_path / "odd.json").write_text(json.dumps([1]))
    (tmp_path / "none").mkdir()
    new = tmp_path / "new.csv"
    for words, *arguments in [
        ("exists already", "handout", NOTEBOOK, tmp_path / "marks.csv"),
        ("overwrite the chapter", "handout", homework, homework, "--force"),
        ("no cell is tagged", "handout", homework, new),
        ("not a Jupyter notebook", "handout", tmp_path / "odd.json", new),
        ("No such file", "handout", tmp_path / "missing.ipynb", new),
        ("exists already", "mark", tmp_path, tmp_path / "marks.csv"),
        ("not a folder", "mark", homework, new),
        ("no submissions", "mark", tmp_path / "none", new),
    ]:
        with pytest.raises(SystemExit, match=words):
            main(list(map(str, arguments)))
    assert (tmp_path / "marks.csv").read_text() == "the lecturer's own" and not new.exists()
