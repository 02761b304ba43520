//! Files, saved in the ways that people save them.

use seriatim::text::{Expression, FileOptions, Tail};
use seriatim::{Rationals, Result};

fn read(bytes: impl AsRef<[u8]>, options: &FileOptions) -> Result<String> {
    Ok(Expression::from_file(bytes.as_ref(), options)?.to_series(&Rationals)?.to_string())
}

fn plain(bytes: impl AsRef<[u8]>) -> String {
    read(bytes, &FileOptions::new()).unwrap_or_else(|error| error.to_string())
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let wide =
        |text: &str, convert: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(convert).collect();
    let lines =
        ["\r\n", "\r", "\n\n", "  \n"].map(|ending| text.replace('\n', ending).into_bytes());
    let latin = [b"# Mu\xf1oz\n", text.as_bytes()].concat();
    [
        vec![
            text.into(),
            marked.clone().into(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            wide(text, u16::to_le_bytes),
            latin,
        ],
        lines.into(),
    ]
    .concat()
}

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    let polynomial = "12 - 4*x + 3*x^2 + x^3";
    let samples = [
        ("12 - 4x +\n 3x^2\n + x^3;\n", polynomial),
        ("[12, -4,\n 3, 1]\n", polynomial),
        ("12\n-4\n3\n1\n", polynomial),
        ("coefficient\n12\n−4\n3.0\n+1", polynomial),
        ("12,-4,3,1\n", polynomial),
        ("n,a(n)\n0,12\n1,-4\n2,3\n3,1\n,\n", polynomial),
        ("sep=;\nTable 1\n\"n\";\"a, n\"\n0;\"12\"\n1; -4\n2;3\n3;1\n", polynomial),
        ("# A000000\n0 12\n1 -4\n2  3\n3 1 # last\n", "12 - 4*x + 3*x^2 + x^3 + O(x^4)"),
        ("n\ta(n)\n2\t5\n3\t1/2\n", "5*x^2 + 1/2*x^3 + O(x^4)"),
    ];
    for (text, expected) in samples {
        encodings(text).into_iter().for_each(|bytes| assert_eq!(plain(bytes), expected, "{text}"));
    }
}

#[test]
fn options_pick_the_column_and_the_tail() {
    let table = "n,name,value\n1,one,6\n2,two,1\n";
    assert_eq!(plain(table), "6*x + x^2");
    assert_eq!(plain("value,n\n6,1\n1,2\n"), "6*x + x^2");
    assert!(plain("n,a,b\n1,2,6\n2,3,1\n").contains("--column"));
    assert_eq!(read(table, &FileOptions::new().with_column("Value")).unwrap(), "6*x + x^2");
    assert_eq!(
        read(table, &FileOptions::new().with_column("3").with_tail(Tail::Unknown)).unwrap(),
        "6*x + x^2 + O(x^3)"
    );
    assert_eq!(read("0 6\n1 1\n", &FileOptions::new().with_tail(Tail::Zero)).unwrap(), "6 + x");
    assert!(
        read(table, &FileOptions::new().with_column("size"))
            .unwrap_err()
            .to_string()
            .contains("no column")
    );
}

#[test]
fn doubtful_files_are_refused_with_the_line() {
    let cases = [
        ("0 1\n1 1\n3 5\n", "line 3: index 2"),
        ("0 1\n1 1\n2\n3 5\n", "line 3"),
        ("6\n1\nN/A\n5\n7\n", "line 3"),
        ("n,a\n0,6\n1,1.23457E+11\n", "line 3: '1.23457E+11' is in scientific"),
        ("n;a\n0;6\n1;0,25\n", "line 3"),
        ("n,a\n0,6\n1,1,234\n", "line 3"),
        ("6\n1.234\n5\n", "line 2"),
        ("\u{1}\u{2}\0\0", "binary"),
        ("6\n1\n#N/A\n5\n", "line 3: '#N/A' is not a number"),
        ("#REF!\n1\n5\n", "line 1"),
        ("n,a\n#DIV/0!,6\n1,1\n2,5\n", "line 2"),
        ("n,a\n0,\n1,\n2,\n", "line 2: '' is not a number"),
        ("n,a\n0,6\n1,1\n2,2-\n", "line 4"),
        ("# nothing\n", "empty"),
    ];
    for (text, words) in cases {
        assert!(plain(text).contains(words), "{text:?}: {}", plain(text));
    }
}

#[test]
fn empty_columns_and_markdown_change_nothing() {
    for text in [
        ",n,a\n,1,6\n,2,1\n",
        "n,,a\n1,,6\n2,,1\n",
        ";1;;6;\n;2;;1;\n",
        "Title\n,1,6\n,2,1\n",
        "```csv\nn,a\n1,6\n2,1\n```\n",
        "Here are 2 rows:\n~~~\nn,a\n1,6\n2,1\n~~~\nThat is all.\n",
        "| n | a(n) |\n|---|---:|\n| 1 | 6 |\n| 2 | 1 |\n",
        "```\n6*x +\nx^2\n```",
    ] {
        assert_eq!(plain(text), "6*x + x^2", "{text}");
    }
    assert_eq!(plain("```\n1 6\n2 1\n```\n"), "6*x + x^2 + O(x^3)");
    let numbered = read(",n,,a,b\n,1,,6,2\n,2,,1,3\n", &FileOptions::new().with_column("4"));
    assert_eq!(numbered.unwrap(), "6*x + x^2");
    assert!(plain("6,,1\n").contains("'' is not a number"));
    assert!(plain("```\n6\n```\n```\n1\n```\n").contains("line 4: a second fenced block"));
}

#[test]
fn dots_leave_the_rest_unknown() {
    for text in ["6\n1\n...\n", "6, 1, ...\n", "n,a\n0,6\n1,1\n…,…\n"] {
        assert_eq!(plain(text), "6 + x + O(x^2)", "{text}");
    }
}

#[test]
fn a_file_without_terms_is_called_empty() {
    for text in ["", " \n\n", ",,\n,,\n", "```\n```\n", "n,a(n)\n"] {
        assert!(plain(text).contains("is empty"), "{text:?}: {}", plain(text));
    }
    let chosen = read("", &FileOptions::new().with_tail(Tail::Zero));
    assert_eq!(chosen.unwrap_err().to_string(), "the file is empty");
}
