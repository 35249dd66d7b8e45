//! The types of cells, merged cells and tabs. The Python tests write further workbooks with the real libraries.

use super::{read, sample, sizes, zipped};
use crate::common::assert_mentions;

fn ods(sheets: &[(&str, String)]) -> Vec<u8> {
    let tables = sheets.iter().map(|(name, rows)| format!(r#"<table:table table:name="{name}">{rows}</table:table>"#));
    let content = format!("<office:document-content>{}</office:document-content>", tables.collect::<String>());
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[("mimetype", kind), ("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)])
}

/// A cell is text, unless it is an element already.
fn row(copies: u32, cells: &[&str]) -> String {
    let cell = |text: &&str| match text.starts_with('<') {
        true => text.to_string(),
        false => format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#),
    };
    let cells: String = cells.iter().map(cell).collect();
    format!(r#"<table:table-row table:number-rows-repeated="{copies}">{cells}</table:table-row>"#)
}

#[test]
fn a_workbook_gives_the_sheet_that_is_chosen_within_the_limits() {
    let sheet = |users| row(1, &["x", "y"]) + &row(users, &["1", "2"]);
    let workbook = ods(&[("Empty", String::new()), ("East", sheet(2)), ("West", sheet(3))]);
    assert_mentions(read("a.ods", &workbook, "--range 1").unwrap_err(), &["--sheet `East`", "3 users"]);
    assert_eq!(sizes(&read("a.ods", &workbook, "--range 1 --sheet West").unwrap()), (3, 3));
    assert_eq!(sizes(&read("a.ods", &workbook, "--range 1 --sheet 2").unwrap()), (2, 1));
    assert_mentions(read("a.ods", &workbook, "--range 1 --sheet 1").unwrap_err(), &["`Empty`", "no cells"]);
    assert_mentions(
        read("a.ods", ods(&[("Vast", sheet(1 << 30))]), "--range 1").unwrap_err(),
        &["a.ods", "too many cells"],
    );
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    assert_eq!(sizes(&sample("merged_sites.xlsx", "--range 100").unwrap()), (5, 4));
    assert_eq!(sizes(&sample("pandas_merged_index.xlsx", "").unwrap()), (5, 5));
    let hub =
        r#"<table:table-cell table:number-rows-spanned="2" office:value-type="string" office:string-value="hub"/>"#;
    let rows = [["source", "target"], [hub, "a"], ["<table:covered-table-cell/>", "b"], ["b", "c"]];
    let imported = read("a.ods", ods(&[("R&amp;D", rows.map(|cells| row(1, &cells)).concat())]), "").unwrap();
    assert_eq!((sizes(&imported), imported.warnings), ((4, 3), vec![]));
}

#[test]
fn dates_errors_and_uncomputed_formulas_are_no_numbers_and_no_names() {
    let physical = "--range 100 --rates 6 --demand 1";
    for (name, flags, parts) in [
        ("date_demand.xlsx", physical, ["line 3, column `demand`", "`2026-05-03` is a date"]),
        ("dms_time.xlsx", physical, ["line 2, column `lat`", "`48:06:00` is a time"]),
        ("xw_formula.xlsx", physical, ["line 2, column `demand`", "never computed"]),
        ("uncomputed_weights.xlsx", "", ["line 2, column `weight`", "never computed"]),
        ("err_edges.xlsx", "", ["line 3, column `target`", "`#REF!` is the error"]),
    ] {
        assert_mentions(sample(name, flags).unwrap_err(), &parts);
    }
    assert_eq!(sizes(&sample("date_demand.xlsx", "--range 10").unwrap()), (3, 2));
    assert_mentions(read("a.csv", "source,target\na,b\n#REF!,c\n", "").unwrap_err(), &["line 3", "#REF!"]);
    let with_demand =
        |cell| read("a.ods", ods(&[("A", row(1, &["x", "y", "demand"]) + &row(1, &["1", "2", cell]))]), physical);
    let date = r#"<table:table-cell office:value-type="date" office:date-value="2026-05-03"/>"#;
    assert_mentions(with_demand(date).unwrap_err(), &["is a date"]);
    assert_mentions(
        with_demand(r#"<table:table-cell table:formula="of:=1+1"/>"#).unwrap_err(),
        &["`=1+1`", "never computed"],
    );
    let blank_result = r#"<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>"#;
    assert_eq!(with_demand(blank_result).unwrap().game.radio().unwrap().demands(), [1.0]);
}
