use std::collections::BTreeSet;

use fastrand::Rng;
use num_bigint::BigUint;

use super::*;
use crate::base::Control;
use crate::formats::Strictness::{self, Lenient, Normal, Strict};
use crate::formats::{self, Format};
use crate::io::{Input, ReadError};
use crate::testing::{brute_force_models, random_cnf, random_literal};

fn parse(text: impl AsRef<[u8]>, strictness: Strictness) -> Result<Document, ReadError> {
    read(Input::from_bytes(text.as_ref()), strictness, &mut Control::unlimited())
}

fn clauses(document: &Document) -> Vec<&[i32]> {
    document.cnf.clauses().collect()
}

fn written(document: &Document) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(document, &mut bytes, &mut Control::unlimited()).unwrap();
    bytes
}

fn detect(text: &[u8]) -> bool {
    formats::detect(&mut Input::from_bytes(text), None, Lenient, &mut Control::unlimited()).unwrap()
        != Format::Text
}

#[test]
fn dialects_read_as_the_clean_file() {
    let dialects: [&[u8]; 13] = [
        b"p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n\n",
        b"p cnf 3 2\n1\n-2\n0 2\nc within\n3\n 0\n",
        b"p cnf 3 2\n1 -2 0 2 3 0",
        b"p cnf 3 2\n1 -2 0\n2 3\n",
        b"p\tcnf  3 2 \r\n 1\t-2\t0\r\n\r\n2 3 0\r\n\x1a",
        b"p cnf 3 2\r1 -2 0\r2 3 0\r",
        b"\xef\xbb\xbfC caf\xe9\nP CNF 3 2\n1 -2 0 c why\n2 +3 0\ncomment",
        b"p cnf 3 2\nc\np cnf 3 2\n1 -2 0\n2 3 0\n",
        b"1 -2 0\n2 3 0\n",
        b"p\xa0cnf 3 2\n1\xa0-2 0\n2 3 0\n",
        "p\u{a0}cnf\u{a0}3 2\n\u{a0}1\u{202f}\u{2212}2 0\n2 3 0\n".as_bytes(),
        b"# made by hand\nc ind is short for independent\nc 99999999999 bottles\n1 -2 0\n2 3 0\n",
        b"c 2024 edition\nc 1 2 0\nc 0 errors\nc -1 is false\nc 3\np cnf 3 2\n1 -2 0\n2 3 0\n",
    ];
    let clean = Document::from(Cnf::from_clauses([[1, -2], [2, 3]]).unwrap());
    for text in dialects {
        assert_eq!(parse(text, Strict).unwrap(), clean, "{}", text.escape_ascii());
        assert!(detect(text));
    }
}

#[test]
fn harmless_flaws_are_warnings_and_strict_errors() {
    let cases: [(&str, &[&[i32]], &str); 9] = [
        ("p cnf 3 1 1\nvp 2 3 0\n1 0\n", &[&[1]], "to project on, but the file has 2"),
        ("p cnf 2 1\n1 2 0\n2 0\n", &[&[1, 2], &[2]], "declares 1 clauses, but the file has 2"),
        ("p cnf 1 1\n1 2 0\n", &[&[1, 2]], "declares 1 variables"),
        ("p cnf 2 1\n1 2 0\n0\n", &[&[1, 2]], "line 3, column 1: ignored a lone 0"),
        ("p cnf 2 1\n1 0\n0\n2 0\n", &[&[1], &[], &[2]], "the file has 3"),
        ("p cnf 2 3\n1 2\n-1\n-2\n0\n", &[&[1, 2], &[-1], &[-2]], "missing from 2 of the lines"),
        ("p cnf 2 2\n1 2\n-1\n", &[&[1, 2], &[-1]], "line 2, column 1: the closing 0"),
        ("p cnf 1 1\np cnf 2 1\n2 0\n", &[&[2]], "differs from the one on line 1"),
        ("p cnf 1 1\n1 0\np cnf 3 1\n2 0\n", &[&[1], &[2]], "differs from the one on line 1"),
    ];
    for (text, expected, warning) in cases {
        let document = parse(text, Normal).unwrap();
        assert_eq!(clauses(&document), expected, "{text}");
        assert!(document.warnings[0].to_string().contains(warning), "{:?}", document.warnings);
        assert!(parse(text, Strict).unwrap_err().to_string().contains(warning));
    }
    assert_eq!(clauses(&parse("p cnf 1 2\n1 0\n0\n", Strict).unwrap()), [&[1][..], &[]]);
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, message) in [
        ("", "the input is empty"),
        ("c nothing\n\n", "the input is empty"),
        ("p cnf 2 1\r\n1  two 0", "line 2, column 4: expected a literal, found 'two'"),
        ("1\u{a0}-0 2 0", "line 1, column 3: expected a literal, found '-0'"),
        ("p cnf 2\n1 0", "line 1, column 8: expected the number of clauses"),
        ("p cnf -2 1\n1 0", "expected the number of variables"),
        ("p cnf 2 1 7\n1 0", "expected the end of the header"),
        ("p cnf 2 1 1 1\n1 0", "expected the end of the header"),
        ("p cnf 2 1\nvp 1 two 0", "line 2, column 6: expected a variable to project on"),
        ("p cnf 2 1\nvp 1 0 2 0", "expected the end of the line after the 0"),
        ("p cnf 2000000000 1\n1 0", "line 1, column 7: '2000000000' is above the limit"),
        ("1 4294967297 0", "line 1, column 3: '4294967297' is above the limit"),
        ("x1 2 3 4 268435455 0", "above the limit"),
        ("1 2\n3 4\n", "no clause ends with 0"),
        ("1 0\n%\n0\n-1 0\n", "line 4, column 1: expected nothing after the '%'"),
        ("1 2\nx1 2 0", "expected the 0 that ends the line before"),
        ("c satcore format 2\n1 0", "has format 2"),
        (
            "c satcore format 1\nc definitions 2 3\n1 2 0",
            "line 2, column 3: these definitions are no",
        ),
        ("p wcnf 2 1 9\n9 1 2 0", "WCNF"),
        ("3 1 0\nh 1 2 0", "WCNF"),
        ("p gcnf 1 1 1\n{1} 1 0", "GCNF"),
        ("{1} 1 0", "GCNF"),
        ("p cnf 2 1\ne 1 0\na 2 0\n1 2 0", "QDIMACS"),
        ("p cnf 2 1\na 1 0\n1 2 0", "QDIMACS"),
        ("p cnf 2 1\n1 2 <= 1", "CNF+"),
        ("p cnf 2 1\nk 1 1 2 0", "KNF"),
        ("p cnf 2 1\nw 2*1 3*2 <= 4\n1 0", "expected the literal of a weight"),
        ("p edge 2 1\ne 1 2", "DIMACS 'edge'"),
    ] {
        let error = parse(text, Normal).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn comments_give_names_and_the_projection() {
    let text = "c 2 features\nc 1 Intel Core i3\nc 2 \"b\"\nc 3 Intel Core i3\nc ind 3 1 0\n\
                p cnf 3 1\nc p show 1 2 0\nc p weight 1 0.5 0\n1 0\n";
    let document = parse(text, Strict).unwrap();
    assert_eq!(document.names, [(1, "Intel Core i3".into()), (2, "\"b\"".into())].into());
    assert_eq!(document.counting.projection, Some(vec![1, 2, 3]));
    assert!(!document.counting.weights.is_empty());
    assert_eq!(parse("c p show 0\n1 0", Strict).unwrap().counting.projection, Some(vec![]));
}

#[test]
fn declared_names_outrank_prose() {
    let text = "c 1 pigeon\nc varname 1 rain\nc varname 3 p_{1, 2}\nc 2 p_{1, 2}\nc varname 4 0\n\
                c varname 9 absent\nc varname is a keyword\nc varname 2\np cnf 4 0\n";
    let document = parse(text, Strict).unwrap();
    assert_eq!(
        document.names,
        [(1, "rain".into()), (3, "p_{1, 2}".into()), (4, "0".into())].into()
    );
    assert_eq!(parse(written(&document), Strict).unwrap(), document);
}

#[test]
fn a_header_may_count_the_projected_variables() {
    for text in [
        "p cnf 6 1 2\nvp 4 1 0\n1 2 0\n",
        "p pcnf 6 1 2\n1 2 0\nvp 1 0\nvp 4\n",
        "c t pmc\np cnf 6 1 2\nc p show 1 4 0\n1 2 0\n",
        "p cnf 6 1\nvp 1 4 0 c why\n1 2 0\n",
    ] {
        let document = parse(text, Strict).unwrap();
        assert_eq!(clauses(&document), [[1, 2]]);
        assert_eq!(document.counting.projection, Some(vec![1, 4]), "{text}");
        assert!(detect(text.as_bytes()));
    }
    for text in ["p cnf 6 1 0\n1 2 0\n", "p cnf 6 1 6\n1 2 0\n"] {
        assert_eq!(parse(text, Strict).unwrap().counting.projection, None);
    }
}

#[test]
fn factors_multiply_up() {
    let with_factors = |factors: &str| {
        let lines = factors.split(';').map(|factor| format!("c MUST MULTIPLY BY {factor}\n"));
        parse(format!("p cnf 1 1\n1 0\n{}", lines.collect::<String>()), Strict).unwrap()
    };
    let large = "1267650600228229401496703205376";
    for (factors, expected) in [
        ("4", "4"),
        ("40 0", "40"),
        ("0", "0"),
        ("0 0", "0"),
        ("2**0", "1"),
        ("2 ** 0", "1"),
        ("2^3 0", "8"),
        ("3 * 2 ** 4", "48"),
        ("2**100", large),
        (large, large),
        ("2;3 0;2**2", "24"),
        ("4/1 0", "4"),
        ("4.000", "4"),
        ("1.5e+03", "1500"),
        ("1/2;2**3", "4"),
    ] {
        let document = with_factors(factors);
        let (numerator, denominator) = document.counting.factor.clone().unwrap();
        assert_eq!(
            numerator.magnitude(),
            &(expected.parse::<BigUint>().unwrap() * denominator),
            "{factors}"
        );
        assert_eq!(document.counting.fault, None);
        let again = parse(written(&document), Strict).unwrap();
        assert_eq!(written(&again), written(&document));
    }
    for (factors, expected) in [
        ("1/4", (1, 4u32)),
        ("0.25 0", (25, 100)),
        ("3e-5", (3, 100_000)),
        ("2**-1", (1, 2)),
        ("-2", (-2, 1)),
    ] {
        let factor = with_factors(factors).counting.factor;
        assert_eq!(factor, Some((expected.0.into(), expected.1.into())), "{factors}");
    }
    for factors in ["1/0", "1 + 2i", "4 4", "", "x;4", "9**999999999"] {
        let counting = with_factors(factors).counting;
        assert!(counting.fault.is_some() && counting.factor.is_none(), "{factors}");
    }
}

#[test]
fn weights_are_kept_exactly() {
    let text = "c p weight 1 0.25 0\np cnf 3 1\n1 0\nc p weight -2 -3e-2\nc p weight 2 1/3 0\n\
                c p weight 1 1/4 0\nc p weight 3 12345678901234567890 0\nc p weight -3 +0 0\n\
                c MUST MULTIPLY BY -1/2 0\n";
    let output = String::from_utf8(written(&parse(text, Strict).unwrap())).unwrap();
    let expected = "p cnf 3 1\nc MUST MULTIPLY BY -0.5 0\nc p weight -3 0 0\nc p weight -2 -0.03 0\n\
                    c p weight -1 0.75 0\nc p weight 1 0.25 0\nc p weight 2 1/3 0\n\
                    c p weight 3 12345678901234567890 0\n1 0\n";
    assert_eq!(output, expected);
}

#[test]
fn faulty_weights_spoil_only_a_count() {
    for (lines, line, message) in [
        ("1 1 0", 2, "-1 needs a weight too"),
        ("1 0.5 0;-2 0 0", 3, "2 needs a weight too"),
        ("1 0.5 0;1 0.6 0", 3, "another weight in line 2"),
        ("3 0.5 0", 2, "there are 2 variables"),
        ("0 0.5 0", 2, "the literal"),
        ("1", 2, "a weight such as"),
        ("1 1/0 0", 2, "a weight such as"),
        ("1 0,5 0", 2, "a weight such as"),
        ("1 nan 0", 2, "a weight such as"),
        ("1 0.5 0.5i 0", 2, "a 0 and the end"),
        ("1 0.5 0 2 0.5 0", 2, "a 0 and the end"),
        ("1 1e-200000 0;2 1e-200000 0", 3, "too large"),
    ] {
        let text = format!("p cnf 2 0\nc p weight {}\n", lines.replace(';', "\nc p weight "));
        let fault = parse(text, Strict).unwrap().counting.fault.unwrap();
        assert!(fault.line == line && fault.cause.contains(message), "{lines}: {fault:?}");
    }
}

#[test]
fn weights_are_noticed_and_prose_is_not() {
    for (comment, weighted) in [
        ("weights 0.3 0.7 1 1", true),
        ("w -1 1/4 0", true),
        ("must multiply by .5", true),
        ("weights are 1 and 2", false),
        ("w 3", false),
        ("must multiply by the carry", false),
    ] {
        let counting = parse(format!("c {comment}\np cnf 2 0\n"), Strict).unwrap().counting;
        let Counting { factor, weights, fault, .. } = counting;
        assert_eq!(
            factor.is_some() || !weights.is_empty() || fault.is_some(),
            weighted,
            "{comment}"
        );
    }
}

#[test]
fn queries_keep_their_place_among_the_clauses() {
    let query = |clauses, assumptions: &[i32]| (clauses, assumptions.to_vec());
    let document = parse("p inccnf\na 3 0\n1 0\nx1 2 0\na 0\n2 0\na -1 2 0", Strict).unwrap();
    assert_eq!(document.queries, [query(0, &[3]), query(3, &[]), query(4, &[-1, 2])]);
    assert_eq!(document.cnf.num_vars(), 3);
    assert_eq!(parse("p cnf 1 1\n1 0\na 1 0\n", Strict).unwrap().queries, [query(1, &[1])]);
}

#[test]
fn xor_lines_keep_exactly_their_models() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let xors: Vec<Vec<i32>> = (0..2)
            .map(|_| (0..rng.usize(..10)).map(|_| random_literal(&mut rng, 6)).collect())
            .collect();
        let spell = |xor: &Vec<i32>| xor.iter().map(|l| format!("{l} ")).collect::<String>();
        let text = format!("p cnf 6 2\nx{}0\nx {}0\n", spell(&xors[0]), spell(&xors[1]));
        let document = parse(&text, Strict).unwrap();
        assert_eq!(document.cnf.num_vars() - document.auxiliary, 6);
        let holds =
            |bits: u32, literal: i32| (bits >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
        let is_odd = |bits, xor: &[i32]| xor.iter().filter(|&&l| holds(bits, l)).count() % 2 == 1;
        let expected = (0..64).filter(|&bits| xors.iter().all(|xor| is_odd(bits, xor)));
        let mut found: Vec<u32> = brute_force_models(&document.cnf).map(|bits| bits & 63).collect();
        found.sort_unstable();
        assert_eq!(found, expected.collect::<Vec<_>>(), "{text}");
        assert_eq!(parse(written(&document), Strict).unwrap(), document);
    }
}

#[test]
fn any_name_survives_a_round_trip() {
    let alphabet: Vec<char> =
        " \t\n\r\0\x1a\"\\u01-#àδ中𝑞\u{a0}\u{85}\u{2028}\u{200b}\u{feff}".chars().collect();
    let mut rng = Rng::with_seed(3);
    for _ in 0..500 {
        let mut document = Document::from(random_cnf(&mut rng, 20));
        let names: BTreeSet<String> = (0..20)
            .map(|_| (0..rng.usize(..5)).map(|_| *rng.choice(&alphabet).unwrap()).collect())
            .collect();
        document.names = (1..).zip(names).collect();
        document.counting.projection = rng.bool().then(|| (1..rng.u32(1..9)).collect());
        assert_eq!(parse(written(&document), Strict).unwrap(), document);
    }
}

#[test]
fn formulas_are_not_taken_for_dimacs() {
    for text in [
        "p & q",
        "c | d",
        "x1 -> x2",
        "a",
        "# comment\np or q",
        "c",
        "p",
        "1",
        "not 0",
        "p xor q",
        "c & d\nx1\n| 1",
        "{{1, 2}, {-1}}",
        "1 & p",
        "p v 1",
    ] {
        assert!(!detect(text.as_bytes()), "{text}");
    }
    let late_header = "c 1 name\n".repeat(20_000) + "p cnf 1 0\n";
    for text in [
        "",
        " \n",
        "x1 2 0",
        "x-1 0",
        "h 1 0",
        "{1} 2 0",
        "Title\np cnf 1 1",
        "p cnf",
        &late_header,
    ] {
        assert!(detect(text.as_bytes()), "{text}");
    }
    let mut input = Input::new(late_header.as_bytes());
    assert_eq!(
        formats::detect(&mut input, None, Strict, &mut Control::unlimited()).unwrap(),
        Format::Dimacs
    );
    assert_eq!(read(input, Strict, &mut Control::unlimited()).unwrap().names.len(), 1);
}

#[test]
fn whatever_is_read_from_noise_can_be_written_and_read_again() {
    let pieces = [
        "p cnf 3 2\n",
        "p inccnf\n",
        "c satcore format 1\n",
        "c auxiliary 2 3\n",
        "c definitions 2 3\n",
        "c ind ",
        "vp ",
        "c varname ",
        "c ",
        "x",
        "a ",
        "%",
        "0",
        "0\n",
        "0\n",
        "1 ",
        "-2 ",
        "3 ",
        "3\n",
        "-",
        " ",
        "\n",
        "\r",
        "\"",
        "\\",
        "\u{a0}",
        "é",
        "99999999999999999999",
    ];
    let mut rng = Rng::with_seed(4);
    let mut accepted = 0;
    for _ in 0..50_000 {
        let text: String = (0..rng.usize(..14)).map(|_| *rng.choice(&pieces).unwrap()).collect();
        detect(text.as_bytes());
        if let Ok(mut document) = parse(&text, Lenient) {
            (document.warnings, document.queries) = Default::default();
            assert_eq!(parse(written(&document), Strict).unwrap(), document, "{text:?}");
            accepted += 1;
        }
    }
    assert!(accepted > 1000);
}
