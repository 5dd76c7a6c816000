import io

import pytest

import kserver as ks

LOWER = "[1]\n[2] 3\n[3] 4 5\n[4] 6 7 8\n"


def mega(matrix=LOWER, form="DataType=Distance NTaxa=4", names="[1] #a\n[2] #b\n#c #d"):
    top = "#MEGA\n!Title: walks;\n!Description\n  No. of Taxa : 4\n  # of sites [all] : 9\n;\n"
    return io.StringIO(f"{top}!Format {form};\n{names}\n[ 1 2 3 4 ]\n{matrix}")


@pytest.mark.parametrize(
    "file",
    [
        mega(),
        mega(LOWER + "[ 1 2\n# made up ]"),
        mega("3\n4 5\n6 7\n8", form=""),
        mega("3 4 6\n5 7\n8", "DataFormat = UpperRight"),
        mega("3 4 6\n5 7\n8"),
        mega("[1] 3\n[2]\n[1] 4 6\n[2] 5 7\n[3] 8"),
        mega(names="#a [old [or so],\n #z 1 2; !Format NTaxa=9;]\n#b #c #d"),
        mega("3\n4 5\n6 7 8", "NTaxa=4; !Description a [ left open"),
        mega("[1] [0.1] [0.1] [0.1]\n[2] 3 [0.1] [0.1]\n[3] 4 5 [0.1]\n[4] 6 7 8"),
        mega(
            "[1] 3 [0.1]\n[2]\n[ 3 4 ]\n[1] 4 [.1] 6 [.1]\n[2] 5 7\n[3] 8", "DataFormat=upperright"
        ),
        mega("[1]\n[2] 3\n[3] 4 5\n[4] 6 7\n\n[ 3 4 ]\n[3]\n[4] 8"),
    ],
)
def test_either_triangle_with_errors_or_in_blocks(file):
    assert ks.read_metric(file) == ks.Metric([3, 4, 6, 5, 7, 8], "abcd")


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (mega(form="DataType=Nucleotide"), "holds no triangle of distances"),
        (mega(form="NTaxa=5"), "names 4 taxa.*5"),
        (mega(LOWER.replace("7", "?")), r"Line 15: d\('d', 'b'\) is missing"),
        (mega(LOWER[:-3]), "Line 15: the row 'd' has 2 distances"),
        (mega("3 4 6\n5 7\n8", "DataFormat=LowerLeft"), "Line 12: the row 'b' has 3 distances"),
        (mega(LOWER + "[open"), "Line 16: a comment"),
        (mega(LOWER + "[5] 1"), "Line 16: there are more rows"),
        (mega(names="#a\n#b\n#a\n#d"), "'a' is repeated"),
        (mega(names="#a #b #c #d #e"), "limit of 4"),
    ],
)
def test_refusals(file, message):
    with pytest.raises(ks.KServerError, match=message):
        ks.read_metric(file, max_points=4)
