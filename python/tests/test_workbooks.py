"""Workbooks as openpyxl and XlsxWriter write them."""

import datetime

import openpyxl
import pytest
import xlsxwriter

import qosgame


def test_a_number_counts_the_tabs_that_are_shown():
    book = openpyxl.Workbook()
    book.create_chartsheet("Chart").add_chart(openpyxl.chart.BarChart())
    for title, users in [("Hidden", 2), ("East", 3), ("West", 4)]:
        sheet = book.create_sheet(title)
        for row in [["x", "y"], *([user, 0] for user in range(users))]:
            sheet.append(row)
    book["Hidden"].sheet_state = "hidden"
    book.save("sites.xlsx")
    users = [qosgame.import_("sites.xlsx", sheet=sheet, range=1, threshold=1).users for sheet in [3, 4, "Hidden"]]
    assert users == [3, 4, 2]


@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (datetime.date(2026, 1, 6), "a date"),
        (datetime.time(1, 6), "a time"),
        (datetime.timedelta(days=6), "a time"),
        ("#N/A", "the error"),
        ("=2*3", "never computed"),
    ],
)
def test_an_odd_cell_matters_only_in_a_column_that_is_read(value, kind):
    book = openpyxl.Workbook()
    for row in [[None, "x", "y", "odd"], [None, 0, 0, 1], [None, 1, 0, value]]:
        book.active.append(row)
    book.save("sites.xlsx")
    assert qosgame.import_("sites.xlsx", range=1, threshold=1).edges == 1
    for role in ["name", "demand", "priority", "current", "range", "z"]:
        with pytest.raises(ValueError, match=f"line 3, column `odd`: .*{kind}"):
            qosgame.import_("sites.xlsx", range=1, rates=[6], demand=1, **{f"{role}_column": "odd"})


def test_a_formula_counts_if_its_value_was_given():
    with xlsxwriter.Workbook("links.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["source", "target", "weight"])
        for row, (source, target, weight) in enumerate([("a", "b", 1), ("b", "c", 0)], 1):
            sheet.write_row(row, 0, [source, target])
            sheet.write_formula(row, 2, f"={weight}", None, weight)
    assert qosgame.import_("links.xlsx", threshold=1).pairs.tolist() == [[0, 1]]


def test_a_header_may_be_two_rows_tall():
    with xlsxwriter.Workbook("sites.xlsx") as book:
        sheet = book.add_worksheet()
        for column, title in enumerate(["name", "x", "y"]):
            sheet.merge_range(0, column, 1, column, title)
        sheet.write_row(2, 0, ["a", 0, 0])
        sheet.write_row(3, 0, ["b", 1, 0])
    game = qosgame.import_("sites.xlsx", range=1, threshold=1)
    assert (game.names, game.warnings, game.to_dict()["source_rows"]) == (["a", "b"], [], [1, 2])
