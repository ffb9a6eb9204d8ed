//! Tests of WCNF and OPB, which are read into the same [`Instance`].

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;
use num_bigint::BigInt;

use super::*;
use crate::base::Control;
use crate::io::{Input, ReadError};
use crate::problem::Model;

fn format_of(text: &str, name: &str) -> Option<Format> {
    let mut input = Input::from_bytes(text.as_bytes());
    let path = Some(Path::new(name));
    let format = detect(&mut input, path, Strictness::Strict, &mut Control::unlimited()).unwrap();
    matches!(format, Format::Wcnf | Format::Opb).then_some(format)
}

fn parse(text: &str, format: Format) -> Result<Instance, ReadError> {
    let read = if format == Format::Wcnf { wcnf::read } else { opb::read };
    read(Input::from_bytes(text.as_bytes()), Strictness::Strict, &mut Control::unlimited())
}

/// The file's value for each assignment of its own variables, or `None` where that is no model.
fn values(instance: &Instance) -> Vec<Option<BigInt>> {
    let visible = instance.num_visible() as i32;
    let value_at = |bits: u32| {
        let mut model = Model::new(instance.problem.cnf.num_vars());
        (1..=visible).filter(|var| bits >> (var - 1) & 1 == 1).for_each(|var| model.set(var));
        for (var, definition) in (visible + 1..).zip(&instance.definitions) {
            model.set(if definition.holds(&model) { var } else { -var });
        }
        for var in (visible + 1..).take(instance.definitions.len()) {
            let mut other = model.clone();
            other.set(if model.holds(var) { -var } else { var });
            assert!(!instance.problem.holds(&other), "definitions are enforced both ways");
        }
        let cost = instance.objective.as_ref().map_or(BigInt::ZERO, |each| each.cost(&model));
        instance.problem.holds(&model).then(|| if instance.maximize { -cost } else { cost })
    };
    (0..1 << visible).map(value_at).collect()
}

fn small_values(text: &str, format: Format) -> Vec<Option<i64>> {
    let values = values(&parse(text, format).unwrap());
    values.into_iter().map(|value| value.map(|value| value.try_into().unwrap())).collect()
}

#[test]
fn content_decides_and_the_name_breaks_ties() {
    let (wcnf, opb) = (Some(Format::Wcnf), Some(Format::Opb));
    for (text, name, format) in [
        ("c x\nP WCNF 1 1 2\n", "a.cnf", wcnf),
        ("3 1 0\n4 -1 0\nh 1 2 0\n", "a", wcnf),
        ("c{\nc \"nsofts\": 1,\nc}\n3 1 0\n", "a", wcnf),
        ("3 1 0\n", "a.cnf", None),
        ("3 1 0\n", "a.WCNF.xz", wcnf),
        ("", "a.wcnf", wcnf),
        ("p cnf 3 1\n3 1 0\n", "a.wcnf", None),
        ("* #variable= 1 #constraint= 0\n", "a", opb),
        ("\nmin: +1 x1 ;\n", "a", opb),
        ("-1 x1 +2 x2 >= 1;\n", "a", opb),
        ("x1 + x2 >= 1;\n", "a.opb", opb),
        ("h & p\n", "a", None),
        ("p -> q\n", "a", None),
        ("-p <-> q1;\n", "a", None),
    ] {
        assert_eq!(format_of(text, name), format, "{text:?} as {name}");
    }
}

#[test]
fn both_forms_of_wcnf() {
    for text in [
        "p wcnf 2 5 10\n10 1 2 0\n3 -1 0\n4 -2 0\n0 1 0\n2 0\n",
        "p wcnf 2 5 10\r\n11 1\r\n2 0 3 -1 0\r\n4 -2 0 c note\r\n0 1 0\r\n2 0",
        "3 -1 0\n4 -2 0\nh 1 2 0\n2 0\n",
        "p wcnf 2 4 99999999999999999999\n99999999999999999999 1 2 0\n3 -1 0\n4 -2 0\n2 0\n",
    ] {
        assert_eq!(small_values(text, Format::Wcnf), [None, Some(5), Some(6), Some(9)], "{text}");
    }
    assert_eq!(small_values("p wcnf 1 2\n9 1 0\n7 -1 0\n", Format::Wcnf), [Some(9), Some(7)]);
    let huge = parse("18446744073709551616 1 0\n", Format::Wcnf).unwrap();
    assert_eq!(values(&huge)[0], Some(BigInt::from(1) << 64));
}

#[test]
fn dialects_of_opb() {
    for text in [
        "min: +2 x1 -3 x2 ;\n+1 x1 +1 x2 >= 1 ;\n",
        "min:2*x1-3*x2;+1*x1+1*x2>=+1; * note\n",
        "MIN : 2 x1 + -3 x2 ;\n* note\nx1 + x2\n > 0\n;",
        "min: 2 rain −3 sun[1] ;\n1 ~rain 1 ~sun[1] ≤ 1 ;\n",
        "min: 2 x7 +3 ~x0 -3 ;\n1 x7 1 x0 != 0 ;\n",
    ] {
        assert_eq!(small_values(text, Format::Opb), [None, Some(2), Some(-3), Some(-1)], "{text}");
    }
    let named = parse("1 b 1 x7 1 a >= 2;", Format::Opb).unwrap();
    assert_eq!(Vec::from_iter(named.names.values()), ["x7", "b", "a"]);
    assert!(named.objective.is_none());
}

#[test]
fn faults_name_their_place() {
    for (format, text, message) in [
        (Format::Wcnf, "h 1 0\n-3 1 0\n", "line 2, column 1: expected 'h' or a weight"),
        (Format::Wcnf, "1,5 1 0\n", "line 1, column 1: expected 'h' or a weight"),
        (Format::Wcnf, "h 1 x 0\n", "line 1, column 5: expected a literal"),
        (Format::Wcnf, "h 1 2\n3 1 0\n", "line 1, column 1: this clause does not end"),
        (Format::Wcnf, "h 1 0\n3 1", "line 2, column 1: the last clause has no 0"),
        (Format::Wcnf, "3 1 0\np wcnf 1 1 3\n", "line 2, column 1: the header must come"),
        (Format::Wcnf, "p wcnf 1 2 3\n3 1 0\n", "line 1, column 1: the header declares 2"),
        (Format::Wcnf, "h 999999999 0\n", "line 1, column 3: '999999999' is above"),
        (Format::Opb, "+1.5 x1 >= 1;", "line 1, column 2: expected a weight"),
        (Format::Opb, "+1e3 x1 >= 1;", "line 1, column 2: expected a weight"),
        (Format::Opb, "+1 x1 >= 1\n+1 x2 >= 1;", "line 2, column 1: expected ';'"),
        (Format::Opb, "min: +1 x1\n+1 x2 >= 1;", "line 2, column 7: expected a term, or the ';'"),
        (Format::Opb, "+1 x1 ;", "line 1, column 7: expected a term or a comparison"),
        (Format::Opb, "+1 x1 >= 1;\n+1 x1", "line 2, column 1: this statement has no ';'"),
        (Format::Opb, "min: ;\nmax: ;", "line 2, column 1: a file has only one"),
        (Format::Opb, "[2] +1 x1 >= 1;", "line 1, column 1: a soft constraint needs"),
        (Format::Opb, "+1 x999999999999 >= 1;", "line 1, column 4: this is above the limit"),
        (Format::Opb, "* #variable= 1 #constraint= 2\n", "line 1, column 1: the header declares"),
        (Format::Opb, "* nothing\n", "line 1, column 1: the input is empty"),
    ] {
        let error = parse(text, format).err().expect(text).to_string();
        assert!(error.starts_with(message), "{text:?}: {error}");
    }
}

/// Writes a random sum over four variables, and returns its value for each assignment.
fn random_sum(rng: &mut Rng, scale: i128, text: &mut String) -> [i128; 16] {
    let mut sums = [0; 16];
    for _ in 0..rng.usize(1..5) {
        let weight = rng.i128(-3..4) * scale;
        write!(text, "{weight:+} ").unwrap();
        let mut holds = [true; 16];
        for _ in 0..*rng.choice(&[1, 1, 1, 2, 3]).unwrap() {
            let (var, is_negated) = (rng.usize(0..4), rng.bool());
            write!(text, "{}x{} ", if is_negated { "~" } else { "" }, var + 1).unwrap();
            (0..16).for_each(|bits| holds[bits] &= (bits >> var & 1 == 1) != is_negated);
        }
        (0..16).filter(|&bits| holds[bits]).for_each(|bits| sums[bits] += weight);
    }
    sums
}

fn random_file(rng: &mut Rng) -> (String, Vec<Option<BigInt>>) {
    let scale = *rng.choice(&[1, 1, 1 << 70]).unwrap();
    let goal = *rng.choice(&["min:", "max:", "soft:"]).unwrap();
    let mut text = format!("* #variable= 4\n{goal} ");
    let (mut costs, mut allowed, mut top) = ([0; 16], [true; 16], i128::MAX);
    if goal != "soft:" {
        costs = random_sum(rng, scale, &mut text);
    } else if rng.bool() {
        top = rng.i128(0..8);
        write!(text, "{top}").unwrap();
    }
    text += ";\n";
    for _ in 0..rng.usize(0..4) {
        let cost = (goal == "soft:" && rng.u8(0..4) > 0).then(|| rng.i128(0..5));
        cost.iter().for_each(|cost| write!(text, "[{cost}] ").unwrap());
        let sums = random_sum(rng, scale, &mut text);
        let sign = *rng.choice(&[">=", ">=", "<=", "=", ">", "<", "!="]).unwrap();
        let bound = rng.i128(-2..3) * scale;
        writeln!(text, "{sign} {bound} ;").unwrap();
        for (bits, sum) in sums.into_iter().enumerate() {
            let symbol = ['<', '=', '>'][(sum.cmp(&bound) as i8 + 1) as usize];
            match cost {
                _ if sign.contains(symbol) != sign.contains('!') => {}
                Some(cost) => costs[bits] += cost,
                None => allowed[bits] = false,
            }
        }
    }
    let value = |bits: usize| (allowed[bits] && costs[bits] < top).then(|| costs[bits].into());
    (text, (0..16).map(value).collect())
}

#[test]
fn random_files_mean_what_their_arithmetic_says() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1000 {
        let (text, expected) = random_file(&mut rng);
        assert_eq!(values(&parse(&text, Format::Opb).unwrap()), expected, "{text}");
    }
}

#[test]
fn what_is_written_reads_back_with_the_same_values() {
    let (mut rng, mut as_wcnf) = (Rng::with_seed(2), 0);
    for _ in 0..300 {
        let (text, expected) = random_file(&mut rng);
        let mut instance = parse(&text, Format::Opb).unwrap();
        if instance.definitions.len() > 3 {
            continue;
        }
        instance.names.insert(2, " two ".into());
        for format in [Format::Opb, Format::Wcnf] {
            let mut bytes = Vec::new();
            let write = if format == Format::Wcnf { wcnf::write } else { opb::write };
            if write(&instance, &mut bytes, &mut Control::unlimited()).is_err() {
                assert_eq!(format, Format::Wcnf);
                continue;
            }
            as_wcnf += usize::from(format == Format::Wcnf);
            let written = String::from_utf8(bytes).unwrap();
            assert_eq!(format_of(&written, "a"), Some(format));
            let copy = parse(&written, format).unwrap();
            let mut found = vec![None; 16];
            for (bits, value) in values(&copy).into_iter().enumerate().filter(|v| v.1.is_some()) {
                assert!(std::mem::replace(&mut found[bits % 16], value).is_none());
            }
            assert_eq!((&found, &copy.names), (&expected, &instance.names), "{text}\n{written}");
        }
    }
    assert!(as_wcnf > 20);
}
