"""A cell's source, read without running it."""

from calclib.notebook.source.cell import CalcValues, Import, ReadCall, read_cell


def test_declarations_come_in_order_past_a_magic():
    cell = read_cell(
        "%matplotlib inline\n"
        "from ties import INPUTS as TIE\n"
        'calc = Calc({"L": "6 m"})\n'
        "calc.read(TIE)\n"
        'b, h = calc.input("b", "mm"), calc.input("h", "2 m", above=0)\n'
        "if wide:\n"
        '    calc.input("t", "9 mm")'
    )
    *others, b, h = cell.declarations()
    assert others == [Import("ties", "INPUTS", "TIE"), CalcValues({"L": "6 m"}), ReadCall("TIE")]
    assert (b.item.unit, h.item.unit, h.item.example, h.call.lineno) == ("mm", "m", "2 m", 5)
    assert list(cell.names_with_example()) == ["h", "t"]


def test_plain_values_are_parted_from_other_lines():
    cell = read_cell('L = "6 m"\nn: int = 3\nw = 2 * n')
    assert cell.plain_values == {"L": "6 m", "n": 3}
    assert cell.other_lines == [(3, "w = 2 * n")]
    assert not cell.has_only_plain_values


def test_a_line_of_a_text_is_no_magic():
    assert read_cell('note = """50\n% of it"""').plain_values == {"note": "50\n% of it"}


def test_a_cell_that_python_cannot_read_declares_nothing():
    cell = read_cell('calc.input("L", "6 m")\nM = (')
    assert (list(cell.declarations()), cell.error.lineno) == ([], 2)
