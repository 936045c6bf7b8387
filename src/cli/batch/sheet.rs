//! A table of jobs as spreadsheets and people save it.

use crate::scene::Key;
use crate::system::error::{Error, Result, quoted, refuse, suggestion};

/// The columns that are not a [`Key`].
const OTHER_COLUMNS: [&str; 10] =
    ["output", "scene", "entry", "re", "im", "format", "bits", "quality", "planar", "data"];
/// Columns for the user's own remarks.
const IGNORED_COLUMNS: [&str; 6] = ["note", "notes", "comment", "comments", "remark", "remarks"];
const WHOLE_NUMBERS: [&str; 3] = ["iter", "width", "height"];
const NUMBERS: [&str; 16] = [
    "radius",
    "re",
    "im",
    "zoom",
    "span",
    "size",
    "rotate",
    "stretch",
    "skew",
    "bailout",
    "cycle",
    "offset",
    "outline",
    "relief",
    "relief-depth",
    "dpi",
];
const LISTS: [&str; 5] = ["center", "julia", "bounds", "box", "curve"];

pub(in crate::cli) struct Row {
    /// As a spreadsheet numbers it: the line that it starts on.
    pub number: usize,
    /// The cells that are not empty, by column name, with decimal points in their numbers.
    pub cells: Result<Vec<(&'static str, String)>>,
}

fn column(heading: &str) -> Option<&'static str> {
    let name = heading.trim_start_matches(['-', '#', ' ']).to_lowercase();
    Key::named(&name).map(Key::name).or_else(|| OTHER_COLUMNS.into_iter().find(|column| *column == name))
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let numbered = move |record: csv::StringRecord| {
        // The position is that of any blank lines before the record.
        let (line, byte) =
            record.position().map_or((0, 0), |position| (position.line() as usize, position.byte() as usize));
        let blank = text.as_bytes()[byte..].iter().take_while(|&&byte| byte == b'\n').count();
        (line + blank, record.iter().map(|cell| cell.trim().to_owned()).collect())
    };
    reader.into_records().map_while(Result::ok).map(numbered)
}

pub(in crate::cli) fn parse(text: &str) -> Result<Vec<Row>> {
    const MOST_TITLE_ROWS: usize = 50;
    let headers = [b',', b';', b'\t', b'|'].into_iter().flat_map(|delimiter| {
        records(text, delimiter).take(MOST_TITLE_ROWS).map(move |(line, cells)| (delimiter, line, cells))
    });
    // The header is the row with the most names of columns; the first of equals.
    let known = |cells: &[String]| cells.iter().filter(|cell| column(cell).is_some()).count();
    let Some((delimiter, line, headings)) = headers
        .filter(|(.., cells)| known(cells) > 0)
        .min_by_key(|(_, line, cells)| (usize::MAX - known(cells), *line))
    else {
        refuse!("has no header; one row must name the columns, such as output,center,zoom");
    };
    let mut columns = vec![];
    for heading in &headings {
        let name = column(heading);
        if name.is_none()
            && !heading.is_empty()
            && !heading.starts_with('#')
            && !IGNORED_COLUMNS.contains(&heading.to_lowercase().as_str())
        {
            let mend = suggestion(heading, Key::names().chain(OTHER_COLUMNS)).or(".");
            refuse!("row {line}: unknown column {}{mend} Start a name with # to have it ignored", quoted(heading));
        }
        if name.is_some() && columns.contains(&name) {
            refuse!("row {line}: there are two columns named {}", quoted(heading));
        }
        columns.push(name);
    }
    if !columns.contains(&Some("output")) {
        refuse!("row {line}: there is no 'output' column to name the pictures");
    }
    let is_remark = |cells: &[String]| {
        cells[0].starts_with('#') && (cells[1..].iter().all(String::is_empty) || cells[0].starts_with("# "))
    };
    let is_job = |(number, cells): &(usize, Vec<String>)| {
        *number > line && cells.iter().any(|cell| !cell.is_empty()) && !is_remark(cells) && *cells != headings
    };
    let rows: Vec<_> = records(text, delimiter).filter(is_job).collect();
    let has_comma = |(name, cell): (&Option<&str>, &String)| {
        name.is_some_and(|name| NUMBERS.contains(&name)) && cell.matches(',').count() == 1
    };
    let decimal_commas = delimiter != b',' && rows.iter().any(|(_, cells)| columns.iter().zip(cells).any(has_comma));
    let row = |(number, cells): (usize, Vec<String>)| {
        let cell = |(at, cell): (usize, &String)| match (columns.get(at), headings.get(at)) {
            _ if cell.is_empty() => None,
            (Some(&Some(name)), _) => {
                let value = with_points(name, cell, decimal_commas)
                    .map_err(|error| error.at(format_args!("row {number}, column {name}")));
                Some(value.map(|value| (name, value)))
            }
            (_, Some(heading)) if !heading.is_empty() || at == 0 => None,
            _ => Some(Err(Error::input(format_args!(
                "row {number}, column {}: {} has no heading; put quotes around a cell that holds a comma",
                at + 1,
                quoted(cell)
            )))),
        };
        Row { number, cells: cells.iter().enumerate().filter_map(cell).collect() }
    };
    Ok(rows.into_iter().map(row).collect())
}

/// A cell of column `name`, with points for its decimal commas.
fn with_points(name: &str, cell: &str, decimal_commas: bool) -> Result<String> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let may_be_thousands = |mark: char| {
        let grouped = |(head, tail): (&str, &str)| {
            is_digits(head) && head.len() <= 3 && !head.starts_with('0') && tail.len() == 3 && is_digits(tail)
        };
        cell.split_once(mark).is_some_and(grouped)
    };
    // Where nothing shows that commas mark decimals, these two read their thousands as the flags do.
    if ["iter", "zoom"].contains(&name) && !decimal_commas && may_be_thousands(',') {
        return Ok(cell.into());
    }
    if WHOLE_NUMBERS.contains(&name) || NUMBERS.contains(&name) {
        let marks = if WHOLE_NUMBERS.contains(&name) {
            ",."
        } else if decimal_commas {
            "."
        } else {
            ","
        };
        if let Some(mark) = marks.chars().find(|&mark| may_be_thousands(mark)) {
            refuse!(
                "in {}, '{mark}' may mark decimals or thousands; write the number without a thousands separator",
                quoted(cell)
            );
        }
        return Ok(if cell.matches([',', '.']).count() == 1 { cell.replace(',', ".") } else { cell.into() });
    }
    if !LISTS.contains(&name) || cell.contains('.') && !cell.contains(';') {
        return Ok(cell.into());
    }
    if cell.contains(';') || cell.ends_with(['i', 'j']) {
        return Ok(cell.replace(',', ".").replace(';', ","));
    }
    let commas = cell.matches(',').count();
    if ["center", "julia"].contains(&name)
        && !(commas == 2 && cell.contains(' '))
        && (commas > 1 || commas == 1 && decimal_commas && !cell.ends_with(",0") && !cell.contains(",-"))
    {
        refuse!(
            "in {}, a comma may mark decimals or part the two numbers; write it like -0,8+0,156i or -0.8,0.156",
            quoted(cell)
        );
    }
    Ok(cell.into())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn cells(text: &str) -> Result<Vec<Vec<(&'static str, String)>>> {
        parse(text)?.into_iter().map(|row| row.cells).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_jobs() {
        let clean = cells("output,re,julia\na.png,-0.75,\"-0.8,0.156\"\n").unwrap();
        for text in [
            "My pictures;;\n\n Output ;RE;Julia\n;;\na.png;-0,75;\"-0,8;0,156\"\n",
            "sep=\t\n--output\tre\tjulia\tnotes\t\na.png\t-0.75\t-0.8,0.156\tnice\t\n# the end\n",
        ] {
            assert_eq!(cells(text).unwrap(), clean, "{text}");
        }
    }

    #[test]
    fn what_is_ambiguous_or_wrong_is_named() {
        for (text, message) in [
            ("output;iter\n\n\na.png;1.000", "row 4, column iter: in '1.000', '.' may mark decimals or thousands"),
            ("output;zoom;julia\na.png;1,5;0,3", "row 2, column julia: in '0,3', a comma may mark decimals"),
            ("output,center\na.png,1,2", "row 2, column 3: '2' has no heading"),
            ("output,zom\n", "row 1: unknown column 'zom'; did you mean 'zoom'?"),
            ("a.png,1\n", "has no header"),
        ] {
            let error = cells(text).unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn any_table_gives_rows_in_order_or_an_error(bytes in crate::testing::mutated(&["t\noutput;zoom;julia;iter\n\"a\n.png\";1,5;-0,8+0,1i;1e3\n", "output,center\nb.png,\"1,2\"\n"])) {
            if let Ok(rows) = parse(&crate::system::encoding::decode(&bytes).text) {
                prop_assert!(rows.is_sorted_by(|a, b| a.number < b.number));
            }
        }
    }
}
