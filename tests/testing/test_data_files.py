"""Files of samples, counts and probabilities, as people and their programs write them."""

import gzip

import openpyxl
import pytest

from exactepi import InputError, Law, Process, SISGame, compare

LAW = Process(n=5, a="0.35", tau="0.255").limit()
SMALL = Process(n=3, a="1/2", tau="0.3")


@pytest.fixture
def read(tmp_path):
    def compared(content, law=LAW, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return compare(law, path, **options)

    return compared


def counts(result):
    return {row.outcome: row.count for row in result.rows if row.count}


SAMPLES = {
    "plain": "1\n5\n5\n4\n1\n5\n",
    "a header": "final size\r\n1\r\n5\r\n5\r\n4\r\n1\r\n5\r\n\r\n",
    "a title": "Runs of 3 May, seed 7\n\noutcome\n1\n5\n5\n4\n1\n5\n",
    "numbered": "run,n,infected\n1,5,1\n2,5,5\n3,5,5\n4,5,4\n5,5,1\n6,5,5\n",
    "pandas": ",0\n0,1\n1,5\n2,5\n3,4\n4,1\n5,5\n",
    "NumPy savetxt": "# size\n" + "".join(f"{x:.18e}\n" for x in (1, 5, 5, 4, 1, 5)),
    "R write.csv": '"","x"\n"1",1\n"2",5\n"3",5\n"4",4\n"5",1\n"6",5\n',
    "R write.csv2": '"";"x"\n"1";1\n"2";5\n"3";5\n"4";4\n"5";1\n"6";5\n',
    "R write.table": '"x"\n"1" 1\n"2" 5\n"3" 5\n"4" 4\n"5" 1\n"6" 5\n',
    "R write": "1 5 5 4 1\n5\n",
    "R print": "[1] 1 5 5 4\n[5] 1 5\n",
    "Julia CSV.write": "x1\n1.0\n5.0\n5.0\n4.0\n1.0\n5.0\n",
    "Julia show": "[1, 5, 5, 4, 1, 5]\n",
    "MATLAB writematrix": "1,5,5,4,1,5\n",
    "MATLAB save -ascii": "".join(f"   {x:.7e}" for x in (1, 5, 5, 4, 1, 5)) + "\n",
    "Octave save": "# Created by Octave\n# name: x\n# type: matrix\n# rows: 1\n# columns: 6\n 1 5 5 4 1 5\n\n\n",
    "UTF-16": "outcome\n1\n5\n5\n4\n1\n5\n".encode("utf-16"),
    "gzip": gzip.compress(b"1\n5\n5\n4\n1\n5\n"),
}
COUNTS = {
    "plain": "outcome,count\n1,4000\n4,800\n5,5200\n",
    "swapped": "Count\tInfected\n4000\t1\n800\t4\n5200\t5\n",
    "thousands and a total": 'outcome,count\n1,"4,000"\n4,800\n5,"5,200"\nTotal,"10,000"\n',
    "German": "outcome;count\n1;4.000\n4;800\n5;5.200\n",
    "two batches": "outcome,count\n1,4000\n4,300\noutcome,count\n4,500\n5,5200\n",
    "Markdown": "| outcome | count |\n|---|---|\n| 1 | 4000 |\n| 4 | 800 |\n| 5 | 5200 |\n",
    "on its side": "infected,1,4,5\ncount,4000,800,5200\n",
    "a commented header": "# outcome count\n1 4000\n4 800\n5 5200\n",
    "R table": '"","Var1","Freq"\n"1","1",4e+03\n"2","4",800\n"3","5",5200\n',
    "R write.table": '"x" "Freq"\n"1" "1" 4000\n"2" "4" 800\n"3" "5" 5200\n',
    "R dplyr": "size,n\n1,4000\n4,800\n5,5200\n",
    "Julia countmap": "5\t5200\n4\t800\n1\t4000\n",
    "MATLAB tabulate": "  Value    Count   Percent\n 1 4000 40.00%\n 2 0 0.00%\n 4 800 8.00%\n 5 5200 52.00%\n",
}
PRINTED = {
    "plain": "outcome,probability\n1,0.4\n4,0.048\n5,0.52\n",
    "decimal commas": "outcome;probability\n1;0,400\n4;0,048\n5;0,520\n",
    "percentages": "infected,percent\n1,40\n4,4.8\n5,52\n",
    "a unit": "infected,Probability (%)\n1,40.0\n4,4.8\n5,52.0\n",
    "fractions": "m,P(m)\n1,2/5\n4,6//125\n5,13/25\n",
    "on its side": "Table 1\nm 1 4 5\nprobability .4 .048 .52\n",
    "no header": "1,0.4\n4,0.048\n5,0.52\n",
    "R prop.table": '"","x","Freq"\n"1","1",0.4\n"2","4",0.048\n"3","5",0.52\n',
    "our own": LAW.render("csv").replace("2/25", "6/125"),
}
SETS = {
    "braces": 'infected set\n{1}\n"{1, 3}"\n"{1, 2, 3}"\n',
    "ragged": "1\n1,3\n1,2,3\n",
    "spaces": "1\n3 1\n1 2 3\n",
    "R": '"","x"\n"1","1"\n"2","c(1, 3)"\n"3","c(1, 2, 3)"\n',
    "Julia": "outcome\tcount\n[1]\t1\nSet([3, 1])\t1\n[1, 2, 3]\t1\n",
    "MATLAB": "1,0,0\n1,0,1\n1,1,1\n",
    "a column each": "3,2,1\nFALSE,FALSE,TRUE\nTRUE,FALSE,TRUE\nTRUE,TRUE,TRUE\n",
    "R's matrix": '"","V1","V2","V3"\n"1",1,0,0\n"2",1,0,1\n"3",1,1,1\n',
}


@pytest.mark.parametrize("name", SAMPLES)
def test_samples(read, name):
    assert counts(read(SAMPLES[name])) == {1: 2, 4: 1, 5: 3}


@pytest.mark.parametrize("name", COUNTS)
def test_counts(read, name):
    assert counts(read(COUNTS[name])) == {1: 4000, 4: 800, 5: 5200}


@pytest.mark.parametrize("name", PRINTED)
def test_printed_tables(read, name):
    assert {row.outcome: row.agrees for row in read(PRINTED[name]).rows} == {1: True, 4: False, 5: True}


@pytest.mark.parametrize("name", SETS)
def test_sets(read, name):
    result = read(SETS[name], SMALL.after(3, of="set"))
    assert result.input["counts"] == [[("1",), 1], [("1", "3"), 1], [("1", "2", "3"), 1]]


@pytest.mark.parametrize("content", ["1,0.5,0.5\n", "x1;x2;x3\n1;0,5;0,5\n", 'actions\n"(1, 1/2, 1//2)"\n'])
def test_actions(read, content):
    assert counts(read(content, SMALL.after(1, of="actions"))) == {"(1, 1/2, 1/2)": 1}


def test_a_run_that_never_ended(read):
    law = SISGame("path:2", beta=0, delta="1/2", c1=0, c2=0).eradication(steps=2)
    assert counts(read("run,time\n1,2\n2,Inf\n", law)) == {2: 1, "any other": 1}


def test_a_blank_line_is_not_skipped_where_it_may_be_the_empty_set(read):
    law = Law.from_mapping({(): "1/2", (1,): "1/2"}, "set")
    with pytest.raises(InputError, match="line 2 is blank"):
        read("1\n\n1\n", law)
    assert counts(read("1\n{}\n1\n", law)) == {"{}": 1, "{1}": 2}


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for name, outcome in ("first", 1), ("second", 5):
        sheet = book.create_sheet(name)
        sheet.append(["outcome", "count"])
        sheet.append([outcome, 3])
    book.save(tmp_path / "runs.xlsx")
    with pytest.raises(InputError, match=r"more than one sheet.*--sheet"):
        compare(LAW, tmp_path / "runs.xlsx")
    assert counts(compare(LAW, tmp_path / "runs.xlsx", sheet="second")) == {5: 3}


@pytest.mark.parametrize(("content", "column"), [("1,5\n2,4\n3,5\n", 2), ("early,late\n1,5\n1,4\n1,5\n", "late")])
def test_what_could_be_read_two_ways_is_refused_and_the_advice_works(read, content, column):
    with pytest.raises(InputError, match="--column"):
        read(content)
    assert counts(read(content, column=column)) == {4: 1, 5: 2}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no data"),
        ("outcome,count\n", "no data"),
        ("1\n5\nfive\n", "line 3: .*'five'"),
        ("x\nNA\n5\n", "line 2: an outcome is missing"),
        ("#N/A\n5\n5\n", "line 1: an outcome is missing"),
        ("outcome,count\n#DIV/0!,4\n5,4\n", "line 2: .*'#DIV/0!'"),
        ('x\n5\n""\n5\n', "line 3 is empty"),
        ("run,infected\n1,\n2,\n", "line 2: an outcome is missing"),
        ("outcome\nfive\n5\n5\n", "line 2: .*'five'"),
        ("outcome,count\n1,4\n4,-1\n", "line 3: a count must be"),
        ("outcome,count\n1,4\n4,2.5\n", "line 3: a count must be a whole number"),
        ("outcome,count\n1,4\n4\n", "line 3: a count must be"),
        ("outcome,probability\n1,0,4\n", "line 2 has 3 cells, and the header 2"),
        ("outcome,probability\n1,400\n", "line 2: .*head the column `count`"),
        ("outcome,probability\n1,0.4\n1,0.5\n", "line 3: .*two probabilities"),
        (b"MATLAB 5.0 MAT-file", "MATLAB.*name a CSV"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(read, content, message):
    with pytest.raises(InputError, match=f"'data.csv': .*{message}"):
        read(content)
