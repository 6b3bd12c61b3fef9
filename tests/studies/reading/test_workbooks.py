import pytest
from openpyxl import Workbook

from studies import InputError
from studies.reading.files import named_files
from studies.reading.section import INERTIA, SHARE
from studies.reading.sheet import Sheet


@pytest.fixture
def book():
    book = Workbook()
    for row in (["Reducers"], ["name", "efficiency (%)", "inertia (kg cm^2)"], ["A", 95, 2], ["B", 96], ["C", 98, 4]):
        book.active.append(row)
    return book


def saved(book, folder, sheet=""):
    book.save(folder / "parts.xlsx")
    return Sheet(folder / f"parts.xlsx{sheet}")


def test_a_percentage_is_what_it_shows(book, tmp_path):
    book.active["B4"], book.active["B4"].number_format, book.active["B5"].number_format = 0.97, "0.0%", '0"%"'
    assert saved(book, tmp_path).numbers("efficiency", SHARE) == pytest.approx([0.95, 0.97, 0.98])


def test_merged_cells_share_their_value(book, tmp_path):
    book.active.merge_cells("A1:C1")
    book.active.merge_cells("C3:C4")
    assert saved(book, tmp_path).numbers("inertia", INERTIA, blanks=True) == pytest.approx([2e-4, 2e-4, 4e-4])


@pytest.mark.parametrize(("value", "message"), [("#DIV/0!", "C4 holds the error"), ("=C3*2", "C4 is a formula")])
def test_a_cell_with_no_value_is_named(book, tmp_path, value, message):
    book.active["C4"] = value
    sheet = saved(book, tmp_path)
    assert sheet.texts("name") == ["A", "B", "C"]
    with pytest.raises(InputError, match=message):
        sheet.numbers("inertia", INERTIA, blanks=True)


def test_the_visible_sheet_is_read_unless_one_is_named(book, tmp_path):
    old = book.create_sheet("Old", 0)
    old.append(["name", "efficiency (%)"])
    old.append(["Z", 50])
    old.sheet_state, book.active = "hidden", 1
    assert saved(book, tmp_path).texts("name") == ["A", "B", "C"]
    assert saved(book, tmp_path, "#old").texts("name") == ["Z"]
    assert list(named_files("parts.xlsx#Old", tmp_path)) == ["parts.xlsx#Old"]
    with pytest.raises(InputError, match="no sheet named 'New'; it has 'Old', 'Sheet'"):
        saved(book, tmp_path, "#New")
