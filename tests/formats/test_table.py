import io

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from lightkiln.errors import LightkilnError
from lightkiln.formats.table import column_names, read_columns, write_table

CLEAN = "x,y,z\n1.5,-2,0.001\n4,5,1234.5\n"
FORMS = {
    "clean": CLEAN,
    "byte-order mark": "\ufeff" + CLEAN,
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": "x,y,z,note\n1.5,-2,0.001,Tür\n4,5,1234.5,\n".encode("cp1252"),
    "exponents": "x,y,z\n+1.5,-2.,1e-3\n4,5,1.2345E+03",
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": "x;y;z\n1,5;-2;1,00E-03\n4;5;1234,5\n",
    "decimal commas by tabs": "x\ty\tz\n1,5\t-2\t0,001\n4\t5\t1234,5\n",
    "quoted decimal commas": '"x","y","z"\n"1,5",-2,"0,001"\n4,5,"1234,5"\n',
    "thousands with points": "x;y;z\n1,5;-2;0,001\n4;5;1.234,5\n",
    "thousands with commas": 'x,y,z\n1.5,-2,0.001\n4,5,"1,234.5"\n',
    "thousands with spaces": "x;y;z\n1,5;\u22122;0,001\n4;5;1\u00a0234,5\n",
    "spaces": "# x y z\n 1.5  -2\t0.001\n4 5 1234.5 \n",
    "header case and spaces": " X , Y,Z \n1.5, -2 , 0.001\n4,5,1234.5\n",
    "empty rows": "\nx,y,z\n\n1.5,-2,0.001\n,,\n  \n4,5,1234.5\n\n",
    "title": "Probe list, hall, level 2, final, v3\nExported 2024;;\n\n" + CLEAN,
    "title that names the columns": "Points as x y z in metres\n" + CLEAN,
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "comments": "# by hand\nx,y,z\n1.5,-2,0.001\n# 7,7,7\n#end\n4,5,1234.5\n",
    "extra columns": 'id,z,note,y,x\n#1,0.001,"a, b\nc",-2,1.5\n#2,1234.5,d,5,4\n',
    "index column": ",x,y,z\n0,1.5,-2,0.001\n1,4,5,1234.5\n",
    "trailing delimiters": "x,y,z\n1.5,-2,0.001,\n4,5,1234.5,,\n",
    "short rows": "x,y,z,note\n1.5,-2,0.001\n4,5,1234.5,a\n",
}


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "p.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / "p.csv"

    return write


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_table(table, form):
    path = table(FORMS[form])
    assert_array_equal(read_columns(path, ["x", "y", "z"]), [[1.5, -2, 0.001], [4, 5, 1234.5]])
    assert {"x", "y", "z"} <= set(column_names(path))


def test_a_row_that_is_commented_out_is_mentioned(table, capsys):
    assert read_columns(table("id,x\n# 1,5\n2,6\n"), ["x"]).tolist() == [[6]]
    assert "left out, from line 2" in capsys.readouterr().err


def test_three_decimals_after_a_comma_between_semicolons(table):
    assert read_columns(table("x;y\n1,250;2,500\n;\n"), ["x", "y"]).tolist() == [[1.25, 2.5]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,3\n4,5,6\n", "no header"),
        ("x,y,z\n", "no rows"),
        ("x,y,height\n1,2,3\n", "line 1 has no column z; it has x, y, height"),
        ("x,y,z,X\n1,2,3,4\n", "more than one column x"),
        ("title\nx,y,z\n1,2,3\n\n1,two,3\n", "line 5, column y: 'two' is not a number"),
        ("x,y,z\n1,2,3\n1,2\n", "line 3, column z: the value is missing"),
        ("x,y,z\n1,,3\n", "line 2, column y: the value is missing"),
        ("x,y,z\n1,2,nan\n", "line 2, column z: 'nan' is not a finite"),
        ("x,y,z\n1e999,2,3\n", "line 2, column x: '1e999' is not a finite"),
        ("x,y,z\n#N/A,2,3\n", "line 2, column x"),
        ("x,y,z\n1_0,2,3\n", "line 2, column x"),
        ("x,y,z\n1,5,2,5,3,5\n", "line 2 has 6 values"),
        ("id x y z w\n1 2 3 4\n", "line 2 has 4 values"),
        ('x,y,z\n"1,234",2.5,3\n', "line 2, column x: the mark in '1,234' may separate"),
        ('x,y,z\n"1,234",2,3\n', "may separate thousands"),
        ("x;y;z\n1.234;2,5;3\n", "'1.234' may separate thousands"),
        ('x,y,z,note\n1,2,3,"a\n4,5,6,b\n', "line 2: a quotation mark"),
        ("id,x,y,z\na,1,2,3\nTotal,1,2,3\n,,,\n", "line 3 is a row of totals"),
        (b"PK\x03\x04", "save the sheet as CSV"),
    ],
)
def test_faults_name_their_place(table, text, cause):
    with pytest.raises(LightkilnError, match=rf"p\.csv: .*{cause}"):
        read_columns(table(text), ["x", "y", "z"])


def test_bake_data_may_hold_nan_infinity_and_gaps(table):
    values = read_columns(table("x,y,z\nNaN,-inf,\n"), ["x", "y", "z"], finite=False)
    assert_array_equal(values, [[np.nan, -np.inf, np.nan]])


@given(st.lists(st.floats(width=32), min_size=1))
@example([7.038530691851209e-26, -7.038530691851209e-26])
def test_float32_comes_back_exactly(tmp_path_factory, values):
    written, file = np.array([values, values], np.float32).T, io.StringIO()
    write_table(file, ["a", "b"], written)
    path = tmp_path_factory.getbasetemp() / "round.csv"
    path.write_text(file.getvalue())
    assert_array_equal(read_columns(path, ["a", "b"], finite=False).astype(np.float32), written)


def test_numbers_are_written_briefly():
    write_table(file := io.StringIO(), ["a", "b"], np.array([[0.1, -2]], np.float32))
    assert file.getvalue() == "a,b\n0.1,-2.0\n"
