"""Small files that could exhaust a reader are read or refused, under caps on memory and time."""

import io
import os
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.io
from processes import run_program

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX resource limits")

PROGRAM = """
import resource, warnings, psutil, openpyxl, scipy.io, bds_lit as bds
warnings.simplefilter("ignore")
memory = psutil.Process().memory_info().vms + 2**30
for limit, cap in (resource.RLIMIT_AS, memory), (resource.RLIMIT_CPU, 20):
    resource.setrlimit(limit, (cap, cap))
try:
    print(bds.read_graph({path!r}, **{options}))
except ValueError as error:
    print(error)
"""


def workbook(rows, prologue=""):
    """A workbook with this XML for its rows, after the edge a, b."""
    book, plain, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append(["a", "b"])
    book.save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            text = old.read(name).decode()
            if name.endswith("sheet1.xml"):
                text = prologue + text.replace("</sheetData>", rows + "</sheetData>")
            new.writestr(name, text)
    return changed.getvalue()


def row(number, text, column="A"):
    cell = f'<c r="{column}{number}" t="inlineStr"><is><t>{text}</t></is></c>'
    return f'<row r="{number}">{cell}</row>'


def wide(cell):
    header = "," + ",".join(f"c{i}" for i in range(100_000))
    return header + "".join(f"\nr{i},1,{cell}" for i in range(100_000))


def graphml(prologue="", nodes=""):
    key = '<key id="k" for="node" attr.name="label"/>'
    return f'{prologue}<graphml>{key}<graph edgedefault="directed">{nodes}</graph></graphml>'


def matlab():
    scipy.io.savemat(file := io.BytesIO(), {"A": np.zeros((2000, 2000))}, do_compression=True)
    return file.getvalue()


NODES = "".join(f'<node id="{i}"/>' for i in range(20_000))
MARKET = "%%MatrixMarket matrix coordinate pattern general\n"
FILES = {
    "many headings": (lambda: wide(1), "bipartite, 200000 nodes, 200000 edges"),
    "many headings, and zeros": (lambda: wide(0), "line 2 has a blank cell in column 'c2'"),
    "brackets": (lambda: "(" * 40_000 + ",target\na,b\n", "2 nodes, 1 edges"),
    "ATTLIST": (
        lambda: graphml(f'<!DOCTYPE graphml [<!ATTLIST node x CDATA "{"x" * 400_000}">]>', NODES),
        "ATTLIST",
    ),
    "namespace": (
        lambda: graphml(nodes=NODES).replace("<graphml", f'<graphml xmlns="{"x" * 400_000}"'),
        "20000 nodes",
    ),
    "label of many lines": (
        lambda: graphml(nodes='<node id="a"><data key="k">' + "x\n" * 500_000 + "</data></node>"),
        "over 131,072 characters",
    ),
    "lone vertices": (lambda: "*Vertices 19000000\n", "19,000,000 nodes"),
    "as many as allowed": (lambda: "*Vertices 2000000\n", "2000000 nodes"),
    "declared entries": (lambda: MARKET + "9 9 90000000000\n1 2\n", "cut short"),
    "declared rows": (lambda: MARKET + "2000000000 2000000000 1\n1 2\n", "2,000,000,000 nodes"),
    "compressed MATLAB": (matlab, "max_bytes"),
    "far row": (lambda: workbook(row(2 * 10**9, "x")), "2,000,000,000 rows"),
    "far empty row": (lambda: workbook('<row r="2000000000"/>'), "2 nodes, 1 edges"),
    "styled far column": (
        lambda: workbook(
            "".join(f'<row r="{i}"><c r="XFD{i}" s="0"/></row>' for i in range(2, 50_000))
        ),
        "2 nodes, 1 edges",
    ),
    "filled far column": (
        lambda: workbook("".join(row(i, "x", "XFD") for i in range(2, 20_000))),
        "16,384 columns",
    ),
    "workbook entity": (
        lambda: workbook(row(2, "&x;"), '<!DOCTYPE w [<!ENTITY x "y">]>'),
        "entity",
    ),
    "workbook cell": (lambda: workbook(row(2, "x" * 200_000)), "over 131,072 characters"),
    "rows out of order": (lambda: workbook(row(3, "x") + row(2, "y")), "row 2 is out of order"),
    "bare formula": (
        lambda: workbook('<row r="2"><c r="A2"><f>A1</f><v/></c></row>'),
        "row 2, column 1 has a formula",
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_read_or_refused_within_the_caps(name, tmp_path):
    make, outcome = FILES[name]
    content = make()
    (path := tmp_path / "file").write_bytes(
        content.encode() if isinstance(content, str) else content
    )
    options = {"max_bytes": 10**7} | ({} if "headings" in name else {"directed": True})
    assert outcome in run_program(PROGRAM.format(path=str(path), options=options)).stdout
