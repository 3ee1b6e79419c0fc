"""Each file is read rightly, or gets a message whose advice gives the right graph."""

import json
import re
from functools import partial
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from reading import heard, read, summary

import bds_lit as bds

pytestmark = pytest.mark.filterwarnings("error")

FILES = Path(__file__).parent / "data/more_files"
CASES = json.loads((FILES / "cases.json").read_text("utf-8"))
# The words of the message, and the arguments that it advises.
ADVISED = {
    "histogram_unknown_heading.csv": ("histogram", "degree='value' and count='counts'"),
    "relation_in_middle.csv": ("weights or relations", "source=0 and target=2"),
    "weight_in_middle.tsv": ("weights or relations", "source=0 and target=2"),
    "triangular_matrix.csv": ("triangular", "directed=False"),
    "unequal_weights.csv": ("differ across the diagonal", "directed=True"),
    "sheet_list_cut.xlsx": ("'network'", "sheet="),
}
RIGHT_WITH_A_WARNING = {
    "corner_says_columns_first.csv": "corner",
    "hash_header_id_first.tsv": "source= and target=",
    "quiet_column_is_no_weight.tsv": "VAF",
    "square_web_names_differ.csv": "by position",
    "words_for_presence.tsv": "any text",
}


def message_of(call, *arguments, **options):
    try:
        return heard(call, *arguments, **options)[1]
    except ValueError as error:
        return str(error)


def arguments_in(advice):
    return eval(f"dict({advice.replace(' and ', ', ')})")


@pytest.mark.parametrize("case", [c for c in CASES if "right" in c], ids=lambda c: c["file"])
def test_the_collected_cases(case):
    name, options, right = case["file"], case["kwargs"], case["right"]
    call = getattr(bds, case["function"])
    if name in ADVISED:
        words, advice = ADVISED[name]
        message = message_of(call, FILES / name, **options)
        assert words in message and advice in message
        options = options | arguments_in(advice + "'network'" * advice.endswith("="))
    result, said = heard(call, FILES / name, **options)
    assert re.search(RIGHT_WITH_A_WARNING.get(name, "^$"), said)
    if "degrees" in right:
        assert result.degrees.tolist() == right["degrees"]
    elif "in_degrees" in right:
        assert result == bds.BiDegrees(**right)
    else:
        kind = "->" if right["directed"] else "|" if right["bipartite"] else "--"
        edges = {kind.join(sorted(edge) if kind == "--" else edge) for edge in right["edges"]}
        assert (summary(result), result.n_nodes) == (edges, right["n_nodes"])


def test_a_dense_matrix_wants_a_threshold():
    message = message_of(bds.read_graph, FILES / "dense_weights.csv")
    assert "every pair" in message and "weight=True" in message and "density=" in message
    kept = bds.read_graph(FILES / "dense_weights.csv", weight=True).threshold(density=0.3)
    assert summary(kept) == {"V1--V2", "FEF--LIP", "MT--V2"}


def test_negative_entries():
    message = message_of(bds.read_graph, FILES / "signed_entries.csv")
    assert "negative" in message and "threshold(at_least=0).unweighted()" in message
    signed = bds.read_graph(FILES / "signed_entries.csv", weight=True)
    positive = signed.threshold(at_least=0).unweighted()
    assert summary(positive) == {"fern|s1", "moss|s2", "moss|s3", "reed|s2", "reed|s4"}


def test_a_stack_of_subjects(tmp_path):
    with pytest.raises(ValueError, match=r"'conn'.*\(4, 4, 3\).*loadmat.*as_graph"):
        bds.read_graph(FILES / "stack_of_subjects.mat")
    scipy.io.savemat(tmp_path / "two.mat", {"all": np.ones((3, 3, 2)), "one": np.eye(3, k=1)})
    assert "passed over the variable 'all'" in message_of(bds.read_graph, tmp_path / "two.mat")
    assert summary(bds.read_graph(tmp_path / "two.mat", sheet="one")) == {"0->1", "1->2"}


@pytest.mark.parametrize(
    "corner",
    ["post\\pre", "target gene / TF", "target_source", "to", "columns are sources", "rows=targets"]
    + ["Destination \\ Origin", "dst/src", "to-from", "ToFrom", "target<-source", "From → To ↓"],
)
def test_a_corner_that_turns_the_arcs(corner, tmp_path):
    graph, said = heard(read, tmp_path, f"{corner},a,b\na,0,1\nb,0,0\n")
    assert summary(graph) == {"b->a"} and "corner" in said


@pytest.mark.parametrize(
    "corner",
    ["from→to", "origin/dest", "To (columns) / From (rows)", "To → From ↓", "TF to target", "Tom"],
)
def test_a_corner_that_leaves_the_arcs(corner, tmp_path):
    assert summary(read(tmp_path, f"{corner},a,b\na,0,1\nb,0,0\n")) == {"a->b"}


def test_more_doubts(tmp_path):
    assert "-99" in message_of(read, tmp_path, "a b -99\n", directed=True, weight=True)
    assert "write 0" in message_of(read, tmp_path, ",s,t,u\na,hi,lo,lo\n", format="matrix")


def test_unequal_weights_are_not_called_symmetric():
    graph, _ = heard(bds.read_graph, FILES / "unequal_weights.csv")
    assert "symmetric" not in graph.origin
    assert bds.read_graph(FILES / "unequal_weights.csv", weight=True).directed


def test_frames_and_arrays_get_the_same_review():
    for name in (
        "dense_weights",
        "triangular_matrix",
        "unequal_weights",
        "corner_says_columns_first",
    ):
        from_file = heard(bds.read_graph, FILES / f"{name}.csv")
        assert heard(bds.as_graph, pd.read_csv(FILES / f"{name}.csv", index_col=0)) == from_file
    half = pd.read_csv(FILES / "half_left_empty.csv", index_col=0)
    assert bds.as_graph(half) == bds.read_graph(FILES / "half_left_empty.csv")
    assert "negative" in message_of(bds.as_graph, np.array([[0, -1], [-1, 0]]))


D = {"directed": True}
MTX = "%%MatrixMarket matrix coordinate {} general\n3 3 2\n1 2 0.5\n2 3 1\n"


@pytest.mark.parametrize(
    "content, options, edges",
    [
        (MTX.format("integer"), {}, "1->2 2->3"),
        (",a,b,c\na,NA,1,0\nb,NA,NA,1\nc,NA,NA,NA\n", {}, "a--b b--c"),
        (
            "site,A,B\nwren,yes,no\nrail,Yes,yes\n",
            {"format": "matrix", "bipartite": True},
            "wren|A rail|A rail|B",
        ),
        ("source,target,,\na,b,,note\nb,c,,\n", D, "a->b b->c"),
        ("protein_a,protein_b,score\nTP53,MDM2,1\nMDM2,ATM,2\n", D, "TP53->MDM2 MDM2->ATM"),
        ("gene1,gene2\ngene2,gene3\n", D, "gene1->gene2 gene2->gene3"),
        ("a,pp,b\nb,pp,c\n", D | {"name": "x.sif"}, "a->b b->c"),
        ("TF\teffect\tgene\na\t+\tb\n", D | {"name": "x.sif"}, "a->b"),
        ("A\nB 0.5\nC 0.2 0.3\n", {"format": "matrix", "weight": True}, "A--B A--C B--C"),
        (",A,B,C\nA,,,\nB,0.5,,\nC,0.2,0.3,\n", {}, "A--B A--C B--C"),
        (",s,t,u\na,P,A,P\nb,A,P,A\n", {"format": "matrix"}, "a|s a|u b|t"),
        ("pre,post,n\na,b,2\n", D | {"weight": "n"}, "a->b"),
        ("#u v w\n5 6 1\n6 7 2\n", D, "5->6 6->7"),
        ("ann,12,likes\nbo,13,likes\n", {"bipartite": True}, "ann|12 bo|13"),
    ],
)
def test_others_of_the_same_kinds_are_quiet(content, options, edges, tmp_path):
    assert summary(read(tmp_path, content, **options)) == set(edges.split())


@pytest.mark.parametrize(
    "content, options, advice, edges",
    [
        ("1 0.5 2\n2 0.25 3\n", D, "source=0 and target=2", "1->2 2->3"),
        (
            "source,b,c,d\na,2,3,4\nb,,5,6\nc,,,7\n",
            {"weight": True},
            "directed=True",
            "a->b a->c a->d b->c b->d c->d",
        ),
        ("a 3 x\nb 1 x\nb 2 y\n", D, "source=0 and target=2", "a->x b->x b->y"),
        (
            "11 1 12\n12 2 13\n13 1 11\n11 1 13\n",
            D,
            "source=0 and target=2",
            "11->12 12->13 13->11 11->13",
        ),
        (
            "a,1,x\na,1,y\nb,2,x\nc,7,y\n",
            {"bipartite": True},
            "source=0 and target=2",
            "a|x a|y b|x c|y",
        ),
        ("a + x\nb - x\n", D, "source=0 and target=2", "a->x b->x"),
        ("a\tpp\tb\nb pp c\n", D | {"name": "x.sif"}, "delimiter=' '", "a->b b->c"),
        ("My network\na\tpp\tb\n", D | {"name": "x.sif"}, "skip=1", "a->b"),
        ("My network\n1,2\n2,3\n3,4\n", D, "skip=1", "1->2 2->3 3->4"),
        ("a pp 0.5\nb pd 1.5\n", D | {"name": "x.sif"}, "format='sif'", "a->0.5 b->1.5"),
        ("a x 0.5\nb y 1.5\n", D | {"name": "x.sif"}, "format='edges'", "a->x b->y"),
        ("from,to,pvalue\na,b,0.1\n", D | {"weight": True}, "weight='pvalue'", "a->b"),
        ("a,binds,b\na,cuts,c\nb,binds,c\n", D, "format='sif'", "a->b a->c b->c"),
        ("from,to,p_perm\na,b,0.1\n", D | {"weight": True}, "weight='p_perm'", "a->b"),
        ("from,to,year\na,b,1999\n", D | {"weight": True}, "weight='year'", "a->b"),
    ],
)
def test_following_the_advice(content, options, advice, edges, tmp_path):
    assert advice in message_of(read, tmp_path, content, **options)
    assert summary(read(tmp_path, content, **options | arguments_in(advice))) == set(edges.split())


@pytest.mark.parametrize(
    "content",
    [
        '"","Var1","Freq"\n"1","1",4\n"2","2",3\n"3","4",1\n',
        '"Var1" "Freq"\n"1" "1" 4\n"2" "2" 3\n"3" "4" 1\n',
        "degree,count\n1,4\n2,3\n3,0\n4,1\n",
        ",count\n1,4\n2,3\n4,1\n",
        "k;Knoten\n1;4\n2;3\n4;1\n",
        "k,nodes\n1,4\n2,3\n4,1\n",
        "nodes,k\n4,1\n3,2\n1,4\n",
        "Anzahl,degree\n4,1\n3,2\n1,4\n",
        "1 4\n2 3\n4 1\n",
    ],
)
def test_any_histogram(content, tmp_path):
    (path := tmp_path / "degrees.txt").write_text(content)
    with pytest.raises(ValueError) as refusal:
        heard(bds.read_degrees, path)
    advice = re.search(r"pass ((?:degree=\S+ and )?count=[^.]+)", str(refusal.value))[1]
    seq, _ = heard(bds.read_degrees, path, **arguments_in(advice))
    assert seq == bds.Degrees([1, 1, 1, 1, 2, 2, 2, 4])


def test_more_about_degrees(tmp_path):
    def degrees(text, **options):
        (path := tmp_path / "degrees.txt").write_text(text)
        return bds.read_degrees(path, **options)

    both = degrees("in,out,n\n1,0,2\n0,2,1\n", count="n")
    assert both == bds.BiDegrees(in_degrees=[1, 1, 0], out_degrees=[0, 0, 2])
    melted = "name,variable,value\na,in_degree,1\nb,in_degree,0\na,out_degree,0\nb,out_degree,1\n"
    expected = bds.BiDegrees(in_degrees=[1, 0], out_degrees=[0, 1], labels="ab")
    assert degrees(melted, degree="value") == expected
    with pytest.warns(UserWarning, match="count='count'"):
        degrees("degree,count\n1,4\n2,3\n", degree="degree")
    with pytest.warns(UserWarning, match="ids in 'firm_id' repeat"):
        degrees("firm_id,year,degree\n7,1,1\n7,2,1\n")
    with pytest.raises(ValueError, match="shares of the nodes"):
        degrees("k,P(k)\n1,0.5\n2,0.3\n3,0.2\n")
    with pytest.raises(ValueError, match="shares of the nodes"):
        degrees("degree,pct\n1,0.5\n2,0.3\n3,0.2\n")
    with pytest.raises(ValueError, match="separate histograms"):
        degrees("k,in,out\n0,5,4\n1,3,5\n2,2,1\n")
    with pytest.raises(ValueError, match="label="):
        degrees("degree,mode\n1,in\n1,out\n0,out\n")
    with pytest.raises(ValueError, match="line 3 has '1.5' where a count"):
        degrees("degree,count\n1,4\n2,1.5\n", count="count")
    with pytest.raises(bds.TooLargeError, match="histogram"):
        degrees("degree,count\n1,4000000000000000\n", count="count")


def weights_by_name(graph):
    assert not graph.directed and graph.n_rows is None
    names = [str(name) for name in graph.labels or range(graph.n_nodes)]
    pairs = ("".join(sorted(names[node] for node in edge)) for edge in graph.edges.tolist())
    return dict(zip(pairs, graph.weights.tolist()))


def symmetric(zero):
    """A matrix of five nodes whose entries all differ, with or without an absence."""
    lower = np.tril(np.arange(25).reshape(5, 5) / 2, -1)
    if zero:
        lower[3, 1] = 0
    return lower + lower.T


def weights_in(matrix, names):
    pairs = zip(*np.nonzero(np.triu(matrix)))
    return {names[row] + names[column]: matrix[row, column] for row, column in pairs}


def half_of(matrix, names, lower):
    """One triangle, without the diagonal or the row and the column that are then empty."""
    below = np.tri(len(matrix), k=-1, dtype=bool)
    frame = pd.DataFrame(matrix, [*names], [*names]).where(below if lower else below.T)
    return frame.dropna(how="all").dropna(how="all", axis=1)


def as_staircase(half, index, header):
    lines = [" ".join(half.columns)] if header else []
    for name, row in half.iterrows():
        lines.append(" ".join([name] * index + [str(entry) for entry in row.dropna()]))
    return "\n".join(lines) + "\n"


MATRIX = {"format": "matrix", "weight": True}
EITHER_HALF = pytest.mark.parametrize("lower", [True, False])
WITH_AN_ABSENCE = pytest.mark.parametrize("zero", [True, False])


@EITHER_HALF
@WITH_AN_ABSENCE
def test_a_triangle_with_no_names_and_no_diagonal(lower, zero, tmp_path):
    half = half_of(symmetric(zero), "01234", lower)
    right = weights_in(symmetric(zero), "01234")
    stairs = as_staircase(half, index=False, header=False)
    assert "format='matrix'" in message_of(read, tmp_path, stairs, weight=True)
    padded = [half.to_csv(index=False, header=False, na_rep=gap) for gap in ("", "NA", "0")]
    for text in stairs, *padded:
        assert "diagonal=False" in message_of(read, tmp_path, text, **MATRIX)
        assert weights_by_name(read(tmp_path, text, diagonal=False, **MATRIX)) == right

    matrix = half.to_numpy()
    for obj in matrix, pd.DataFrame(matrix):
        message = message_of(bds.as_graph, obj, weight=True)
        advice = re.search("pass (numpy.*) to as_graph, with directed=False", message)[1]
        mended = eval(advice, {"numpy": np, "matrix": obj})
        assert weights_by_name(bds.as_graph(mended, directed=False, weight=True)) == right


@EITHER_HALF
@WITH_AN_ABSENCE
@pytest.mark.parametrize("names", ["ABCDE", "01234"])
def test_a_triangle_whose_names_are_offset(names, lower, zero, tmp_path):
    half = half_of(symmetric(zero), names, lower)
    right = weights_in(symmetric(zero), names)
    assert weights_by_name(bds.as_graph(half, weight=True)) == right
    texts = [half.to_csv(), half.to_csv(na_rep="NA")]
    if names.isalpha():
        texts.append(as_staircase(half, index=True, header=True))
    for text in texts:
        assert weights_by_name(read(tmp_path, text, **MATRIX)) == right

    text = half.to_csv(na_rep="0")
    assert "bipartite=False" in message_of(read, tmp_path, text, **MATRIX)
    assert "directed=False" in message_of(read, tmp_path, text, bipartite=False, **MATRIX)
    graph = read(tmp_path, text, bipartite=False, directed=False, **MATRIX)
    assert weights_by_name(graph) == right


@pytest.mark.parametrize(
    "content, options",
    [
        ("A B C D\nA\nB 5\nC 2 3\nD 1 4 6\n", {}),
        ("A 5 2 1\nB 3 4\nC 6\nD\n", {}),
        ("A 0 5 2 1\nB 0 3 4\nC 0 6\nD 0\n", {}),
        (",A,B,C,D\nB,5\nC,2,3\nD,1,4,6\n", {}),
        (",A,B,C\nA\nB,5\nC,2,3\nD,1,4,6\n", {}),
        ("4\nA\nB 5\nC 2 3\nD 1 4 6\n", {}),
        (",A,B,C,D\nA,X,,,\nB,5,X,,\nC,2,3,X,\nD,1,4,6,X\n", {}),
        ("A,B,C,D\n5\n2,3\n1,4,6\n", {"row_names": False}),
    ],
)
def test_other_triangles_with_names(content, options, tmp_path):
    graph = read(tmp_path, content, **MATRIX | options)
    assert weights_by_name(graph) == {"AB": 5, "AC": 2, "BC": 3, "AD": 1, "BD": 4, "CD": 6}


def test_a_triangle_that_names_too_few_nodes(tmp_path):
    text = "B 5\nC 2 3\nD 1 4 6\n"
    assert "add a line that has only the name" in message_of(read, tmp_path, text, **MATRIX)
    assert weights_by_name(read(tmp_path, "A\n" + text, **MATRIX))["AB"] == 5
    for content in text, "0 1 1\n1 0 1\n1 1 0\n", "*Vertices 2\n":
        with pytest.raises(ValueError, match="diagonal=False"):
            read(tmp_path, content, diagonal=False)


@pytest.mark.parametrize(
    "content, rows",
    [
        ("family,species,A,B\nF,wren,3,0\nF,rail,0,2\nG,coot,1,1\n", "wren,rail,coot"),
        ("family,species,A,B\nF,wren,3,0\n,rail,0,2\n,coot,1,1\n", "wren,rail,coot"),
        (",,A,B\nF,wren,3,0\nF,rail,0,2\nG,coot,1,1\n", "wren,rail,coot"),
        (",,N,S\n,,A,B\nF,wren,3,0\nF,rail,0,2\nG,coot,1,1\n", "wren,rail,coot"),
        ("genus,epithet,A,B\nP,major,3,0\n,minor,0,2\nQ,major,1,1\n", "P major,P minor,Q major"),
        ("site,year,A,B\nx,2001,3,0\nx,2002,0,2\ny,2001,1,1\n", "x 2001,x 2002,y 2001"),
    ],
)
def test_two_levels_of_row_names(content, rows, tmp_path):
    assert "format='matrix'" in message_of(read, tmp_path, content, bipartite=True, weight=True)
    graph, _ = heard(read, tmp_path, content, **MATRIX)
    assert graph.labels == (*rows.split(","), "A", "B")
    assert graph.to_numpy().tolist() == [[3, 0], [0, 2], [1, 1]]


def test_a_list_of_edges_has_no_levels_of_names(tmp_path):
    for text in "bee,plant,n\na,x,1\na,y,2\n", "from,to,n,km\na,x,1,5\na,y,2,7\n":
        assert "two rows share the label 'a'" in message_of(read, tmp_path, text, **MATRIX)


def test_two_levels_of_row_names_in_a_frame(tmp_path):
    flat = pd.DataFrame({"family": [*"FFG"], "bird": [*"wrc"], "A": [3, 5, 1], "B": [4, 2, 1]})
    assert "without index= if the index has several levels" in message_of(bds.as_graph, flat)
    frame = flat.set_index(["family", "bird"]).rename_axis(columns="column")
    graph = bds.as_graph(frame, bipartite=True, weight=True)
    assert graph.to_numpy().tolist() == [[3, 4], [5, 2], [1, 1]]

    levels = pd.MultiIndex.from_arrays([[*"FFG"], [*"abc"]])
    grouped = pd.DataFrame([[0, 2, 0], [3, 0, 0], [0, 0, 4]], levels, [*"cba"])
    arcs = {(("F", "a"), ("F", "b")), (("F", "b"), ("G", "c")), (("G", "c"), ("F", "a"))}
    assert set(bds.as_graph(grouped).to_networkx().edges) == arcs
    assert summary(read(tmp_path, grouped.to_csv(), **MATRIX)) == {"a->b", "b->c", "c->a"}


@pytest.mark.parametrize("heading", ["nodes", "n_nodes", "Number of vertices", "Anzahl"])
@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1]], ids=["counts last", "counts first"])
@pytest.mark.parametrize(
    "rows", [[(1, 0, 7), (0, 1, 3), (0, 2, 2)], [(2, 0, 4), (1, 2, 2), (0, 1, 6), (3, 3, 1)]]
)
def test_a_histogram_of_pairs(rows, order, heading, tmp_path):
    path = tmp_path / "degrees.csv"
    pd.DataFrame(rows, columns=["in", "out", heading]).iloc[:, order].to_csv(path, index=False)
    assert f"pass count={heading!r}" in message_of(bds.read_degrees, path)
    pairs = [(n_in, n_out) for n_in, n_out, count in rows for _ in range(count)]
    assert bds.read_degrees(path, count=heading) == bds.BiDegrees.from_pairs(pairs)


@pytest.mark.parametrize(
    "content",
    [
        "node,in,out\n5,2,0\n6,1,1\n7,0,2\n",
        "nodes,in,out\n1,2,0\n2,1,1\n3,0,2\n",
        "in,out,age\n2,0,31\n1,1,45\n0,2,27\n",
        "in,out,links\n2,0,2\n1,1,2\n0,2,2\n",
    ],
)
def test_pairs_that_all_differ_need_be_no_histogram(content, tmp_path):
    (path := tmp_path / "degrees.csv").write_text(content)
    assert bds.read_degrees(path).in_degrees.tolist() == [2, 1, 0]


@pytest.mark.parametrize(
    "content",
    [
        "a pp b, c, d\nb pp c,\ne\n",
        "a\tpp\tb,\tc;\td\nb\tpp\tc\ne\n",
        "sep=;\na;pp;b;c;d\nb;pp;c;;\ne;;;;\n",
        "# links\na,pp,b,c,d\nb,pp,c,,\ne\n",
        '"a" "pp" "b", "c", "d"\n"b" "pp" "c"\n"e"\n',
    ],
)
def test_commas_after_the_targets_of_sif(content, tmp_path):
    graph = read(tmp_path, content, "x.sif", **D)
    assert (summary(graph), graph.n_nodes) == ({"a->b", "a->c", "a->d", "b->c"}, 5)


def test_commas_within_the_targets_of_sif(tmp_path):
    message = message_of(read, tmp_path, "a pp b\nb pp c,d\n", "x.sif", **D)
    assert "'c,d' (line 2) for one target" in message
    for text in "a pp 2,4-D\n", "Lee, A\tcites\tKay, B\n":
        assert len(read(tmp_path, text, "x.sif", **D).edges) == 1


@pytest.mark.parametrize("code", [-99, -99.9, -999.9, -9999.99, -999.25, -32768, 999, 9999.9])
def test_a_code_for_a_missing_weight(code, tmp_path):
    matrix = np.array([[0, 2, 0], [0, 0, code], [0.5, 0, 0]])
    digraph = nx.DiGraph(matrix)
    objects = [
        matrix.astype(np.float32),
        digraph,
        igraph.Graph.from_networkx(digraph),
        nx.to_pandas_edgelist(digraph),
    ]
    texts = ["\n".join(make(digraph)) for make in (nx.generate_edgelist, nx.generate_gml)]
    calls = [partial(bds.as_graph, obj) for obj in objects]
    calls += [partial(read, tmp_path, text) for text in texts]
    for call in calls:
        graph, said = heard(call, weight=True, **D)
        assert (
            said == f"read the entries {code} as weights; if they mean unknown, replace them by 0"
        )
    assert heard(bds.as_graph, matrix, **D)[1] == said.replace("as weights", "as edges")
    assert bds.as_graph(graph, **D) == graph


@pytest.mark.parametrize(
    "weights", [(-120, -99.9, -97), (999, 640, 2), (999, 999, 999), (99, 1, 2)]
)
def test_weights_that_only_look_like_codes(weights, tmp_path):
    text = "a b {}\nb c {}\nc a {}\n".format(*weights)
    assert read(tmp_path, text, weight=True, **D).weights.tolist() == [*weights]


@pytest.mark.parametrize(
    "groups", ["Order,Bees,Bees,Flies", ",Bees,,Flies", "Plants,Visitors,,", ",North"]
)
def test_grouped_headings_over_a_named_corner(groups, tmp_path):
    text = f"{groups}\nplant,A,B,C\nivy,1,0,2\nrue,0,3,0\n"
    graph, _ = heard(read, tmp_path, text, **MATRIX)
    assert graph == read(tmp_path, text, skip=1, **MATRIX)
    assert graph.labels == ("ivy", "rue", *"ABC")
    assert graph.to_numpy().tolist() == [[1, 0, 2], [0, 3, 0]]


def test_a_printed_minus_sign(tmp_path):
    assert read(tmp_path, "a b −0.5\nb c 1e−2\n", weight=True, **D).weights.tolist() == [-0.5, 0.01]
    assert read(tmp_path, ",a,b\na,0,−2\nb,0,0\n", weight=True).weights.tolist() == [-2]


@pytest.mark.parametrize("layout", ["a;b;3\nb;c;{}\n", ";a;b\na;0;3\nb;{};0\n"])
def test_a_point_for_thousands_among_counts(layout, tmp_path):
    assert "thousands" in message_of(read, tmp_path, layout.format("1.200"), weight=True, **D)
    for text in layout.format("1200"), layout.format("1.25"):
        assert read(tmp_path, text, weight=True, **D).weights[1] in (1200, 1.25)
    with_commas = layout.format("1.200").replace(";", ",")
    assert read(tmp_path, with_commas, weight=True, **D).weights.tolist() == [3, 1.2]


@pytest.mark.parametrize("cell", ["1,200.5", "1.200,5", "1 200", "1'200"])
def test_a_weight_in_groups_of_digits(cell, tmp_path):
    with pytest.raises(ValueError, match="line 3 .* no separator of thousands"):
        read(tmp_path, f"from;to;weight\na;b;3\nb;c;{cell}\n", weight=True, **D)


def degrees_in(folder, content, **options):
    (path := folder / "degrees.csv").write_text(content)
    return bds.read_degrees(path, **options)


def test_stacked_degrees_in_other_words(tmp_path):
    layout = "person,way,degree\n1,{0},1\n2,{0},0\n3,{0},1\n1,{1},1\n2,{1},1\n3,{1},0\n"
    assert "as in and out" in message_of(degrees_in, tmp_path, layout.format("ein", "aus"))
    right = bds.BiDegrees(in_degrees=[1, 0, 1], out_degrees=[1, 1, 0], labels="123")
    for sums in "", "1,all,2\n2,all,1\n3,all,1\n":
        assert degrees_in(tmp_path, layout.format("in", "out") + sums) == right


@pytest.mark.parametrize(
    "content, advice",
    [
        ("degree,people\n1,4\n2,3\n3,\n4,1\n", "count='people', and write 0"),
        ("degree,men,women\n1,2,2\n2,1,2\n4,1,0\n", "add them up first"),
        ("x\n1 2 4\n4 3 1\n", "sideways"),
        ("1 2 3\n4 3 0\n4\n1\n", "sideways"),
        ("degree,1,2,4\ncount,4,3,1\n", "sideways"),
        ("partners,people\n1,4\n2,3\n3+,1\n", "class of a histogram"),
        ("partners,n\n0-1,4\n2-3,3\n>3,1\n", "class of a histogram"),
    ],
)
def test_a_histogram_that_must_be_rewritten(content, advice, tmp_path):
    with pytest.raises(ValueError, match=advice):
        heard(degrees_in, tmp_path, content)


def test_nodes_that_only_look_like_a_histogram(tmp_path):
    assert degrees_in(tmp_path, "1-1,2\n1-2,1\n2-1,1\n", label=0).degrees.tolist() == [2, 1, 1]
    assert degrees_in(tmp_path, "plot,degree\n1-2,2\n3-4,1\n5-6,1\n").labels[0] == "1-2"
    pairs = degrees_in(tmp_path, "0 1 3\n1 2 1\n", in_degree=1, out_degree=2)
    assert pairs.in_degrees.tolist() == [1, 2]


@pytest.mark.parametrize(
    "content, names",
    [("3\nA 0 1 2\nB 1 0 0\nC 2 0 0\n", "ABC"), ("3\n0 1 2\n1 0 0\n2 0 0\n", "012")],
)
def test_a_square_under_its_size(content, names, tmp_path):
    graph = read(tmp_path, content, bipartite=False, **MATRIX)
    assert weights_by_name(graph) == {names[:2]: 1, names[::2]: 2}


def test_the_model_s_option_given_to_a_reader_names_the_reader_s(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("from,to,weight\na,b,2\n")
    with pytest.raises(TypeError, match="to read the weights of edges, pass weight=$"):
        bds.read_graph(path, directed=True, weights=True)
