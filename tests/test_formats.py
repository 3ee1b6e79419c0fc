"""The formats that describe themselves, and those that are refused by name."""

import gzip
import io
import pickle

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
import scipy.io
import scipy.sparse
from reading import heard, read, summary

import bds_lit as bds

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

GML = (
    'graph [ {} node [ id 1 label "a" {} ] node [ id 2 label "b" {} ] '
    "edge [ source 2 target 1 {} ] ]"
)
GRAPHML = (
    '<graphml>{}<graph edgedefault="undirected"><node id="a">{}</node><node id="b">{}</node>'
    '<edge source="b" target="a"/></graph></graphml>'
)
GEXF = (
    '<gexf><graph defaultedgetype="undirected"><nodes><node id="1" label="a"/><node id="2" '
    'label="b"/></nodes><edges><edge source="2" target="1" {}/></edges></graph></gexf>'
)
KEY = '<key id="k" for="node" attr.name="{}">{}</key>'.format
DATA = '<data key="k">{}</data>'.format


def written(save, *args, **options):
    save(file := io.BytesIO(), *args, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        GML.format("directed 0", "", "", ""),
        GML.format("directed 0", "", "", "directed 1"),
        GRAPHML.format("", "", ""),
        GEXF.format(""),
        GEXF.format('type="mutual"').replace('"undirected"', '"directed"'),
        "*Vertices 2\n1 a\n2 b\n*Edges\n2 1\n",
        "% sym unweighted\nb a\n",
        "# Undirected graph: a pair\nb a\n",
        "Source,Target,Type\nb,a,Undirected\n",
        ",a,b\na,0,1\nb,1,0\n",
    ],
)
def test_an_undirected_edge_becomes_a_mutual_pair(content, tmp_path):
    assert summary(read(tmp_path, content)) == {"a--b"}
    assert summary(read(tmp_path, content, directed=True)) == {"a->b", "b->a"}


def test_gml_that_does_not_say(tmp_path):
    assert summary(read(tmp_path, GML.format("", "", "", "directed 1"))) == {"a--b"}
    with pytest.warns(UserWarning, match="does not say"):
        assert len(read(tmp_path, GML.format("", "", "", ""), directed=True).edges) == 2


def test_a_nested_graph_has_its_own_direction(tmp_path):
    inner = '<graph edgedefault="directed"><node id="c"/><edge source="c" target="a"/></graph>'
    content = GRAPHML.format("", inner, "")
    with pytest.raises(ValueError, match="directed=True.*directed=False"):
        read(tmp_path, content)
    assert summary(read(tmp_path, content, directed=True)) == {"c->a", "a->b", "b->a"}


def test_a_quote_in_a_gml_comment_swallows_nothing(tmp_path):
    text = 'graph [ directed 1\n# a 5" disk\nnode [ id 1 ]\nnode [ id 2 ]\n'
    text += '# 3"\nedge [ source 1 target 2 ] ]'
    assert summary(read(tmp_path, text)) == {"1->2"}


@pytest.mark.parametrize(
    "content",
    [
        GML.format("", "type 0", "type 1", ""),
        GML.format("", 'bipartite "0"', "bipartite 1.0", ""),
        GRAPHML.format(KEY("type", "<default>false</default>"), "", DATA("true")),
        GRAPHML.format(KEY("bipartite", ""), DATA(" 0 "), DATA("\n  1\n")),
        GRAPHML.format(KEY("bipartite", ""), DATA("bee"), DATA("plant")),
        "*Vertices 2 1\n1 a\n2 b\n*Arcs\n2 1\n",
    ],
)
def test_the_sides_are_kept(content, tmp_path):
    assert summary(read(tmp_path, content)) == {"a|b"}
    assert read(tmp_path, content, bipartite=False).n_rows is None


def test_two_labels_are_not_joined(tmp_path):
    keys = KEY("label", "") + KEY("Label", "").replace('"k"', '"m"')
    nodes = (DATA(name) + DATA(name.upper()).replace('"k"', '"m"') for name in "xy")
    assert read(tmp_path, GRAPHML.format(keys, *nodes)).labels == ("x", "y")


def test_a_project_of_several_networks(tmp_path):
    text = "*Network up\n*Vertices 2\n*Arcs\n1 2\n*Vector v\n*Vertices 2\n0.5\n7\n"
    text += "*Network down\n*Vertices 2\n*Arcs\n2 1\n"
    with pytest.raises(ValueError, match=r"\['up', 'down'\], with sheet="):
        read(tmp_path, text)
    assert summary(read(tmp_path, text, sheet="down")) == {"2->1"}


def test_matlab_variables(tmp_path):
    path = scipy.sparse.csc_array(np.eye(3, k=1))
    two = written(scipy.io.savemat, {"A": path, "info": np.ones((3, 5))}, do_compression=True)
    with pytest.raises(ValueError, match=r"\['A', 'info'\], with sheet="):
        read(tmp_path, two)
    nested = written(scipy.io.savemat, {"Problem": {"A": path, "name": "path"}})
    assert (
        summary(read(tmp_path, two, sheet="A"))
        == summary(read(tmp_path, nested))
        == {"0->1", "1->2"}
    )


def test_a_matlab_file_that_crashes_scipy_is_an_error(tmp_path):
    data = bytearray(written(scipy.io.savemat, {"A": np.eye(3)}))
    data[176:178] = b"\xff\x7f"  # the type of the entries
    with pytest.raises(ValueError, match="not a sound MATLAB file"):
        read(tmp_path, bytes(data))


BANNER = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (BANNER + "3 3 5\n1 2 1\n", "a", "1 entries, but declares 5"),
        (BANNER + "3 3 1\n1 4 1\n", "a", "(?i)line 3"),
        (BANNER + "3 3 1\n1 2 0,5\n", "a", "line 3"),
        (BANNER + "3 2 1\n1 2 7\n", "a", "bipartite=True"),
        ("3 3 1\n1 2\n", "a.mtx", "no Matrix Market banner"),
        (written(np.save, np.array([{}])), "a", r"\.npy"),
        (written(np.save, np.eye(3))[:-8], "a", r"\.npy"),
        (written(np.save, np.arange(3)), "a", "not a matrix"),
        (written(np.savez, np.eye(3)), "a", r"\.npz"),
        ("a\tpd\nb\tpd\tc\n", "a.sif", "line 1"),
        ("PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tDB\na\tx\tb\tc\n", "a.sif", "target=2"),
        ("*Vertices 3\n*Matrix\n0 1 0\n0 0 1\n", "a", "2 rows, not 3"),
        ("graph [\nnode [ id 1 ]\n", "a", "line 1 is never closed"),
        ("/* g */\nstrict graph {\n graph [a=b]\n a -- b\n}", "a", "DOT"),
        ("dl n=3 format=edgelist1\ndata:\n1 2\n", "a", "UCINET DL"),
        ("nodedef>name VARCHAR\na\n", "a", "GDF"),
        (written(lambda file: pa.parquet.write_table(pa.table({"a": [1]}), file)), "a", "Parquet"),
        ('{"nodes": [], "links": []}', "a", "JSON"),
        ("\n<!DOCTYPE html>\n<html></html>", "a.csv", "HTML"),
        ('<?xml version="1.0"?><svg/>', "a", "<svg>"),
        (gzip.compress(b"X\n\0\0\0\3"), "a", "R data"),
        (pickle.dumps({"a": 1}), "a", "pickle"),
        ("1 2 3\n2 3 1\n", "a.adjlist", "adjacency list"),
        ("c note\np edge 2 1\ne 1 2\n", "a", "DIMACS"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_refusals_name_the_cause(content, name, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        read(tmp_path, content, name, directed=False)


def test_the_advice_for_other_formats_works(tmp_path):
    columns = {"directed": True, "format": "edges", "source": 1, "target": 2}
    assert summary(read(tmp_path, "c x\np edge 2 1\ne 1 2\n", comments="cp", **columns)) == {"1->2"}
    sized = read(tmp_path, "3 3 1\n1 2\n", "a.mtx", directed=True, format="edges", skip=1)
    assert summary(sized) == {"1->2"}


def test_degrees_are_not_read_from_a_graph_or_a_pointer(tmp_path):
    for text, message in ("*Vertices 2\n", "read_graph"), ("version https://git-lfs.", "Git LFS"):
        (tmp_path / "a").write_text(text)
        with pytest.raises(ValueError, match=message):
            bds.read_degrees(tmp_path / "a")


def test_another_script_is_guessed(tmp_path):
    names = ["Анна", "Борис", "Владимир", "Екатерина", "Григорий", "Наталья", "Дмитрий"]
    text = "".join(f"{a},{b}\n" for a, b in zip(names, names[1:]))
    graph, said = heard(read, tmp_path, text.encode("cp1251"), directed=True)
    assert list(graph.labels) == names and "encoding=" in said
