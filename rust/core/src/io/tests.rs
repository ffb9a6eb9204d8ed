use std::fs;
use std::io::{self, Read, Write};
use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::*;
use crate::base::Control;
use crate::formats::read_text;

/// Delivers one byte at a time, as a slow pipe may.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(target)
    }
}

fn text_of(bytes: &[u8]) -> Result<String, String> {
    let read = |input| read_text(input, &mut Control::unlimited()).map_err(|e| e.to_string());
    let text = read(Input::from_bytes(bytes));
    assert_eq!(text.as_ref().ok(), read(Input::new(Trickle(bytes))).as_ref().ok());
    text
}

fn packed(suffix: &str, bytes: &[u8]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("file.{suffix}"));
    let mut output = Output::create(&path).unwrap();
    output.write_all(bytes).unwrap();
    output.flush().unwrap();
    output.commit().unwrap();
    fs::read(path).unwrap()
}

#[test]
fn compression_is_written_by_suffix_and_read_by_content() {
    let text = "1 -2 0\n".repeat(300);
    for suffix in ["gz", "bz2", "xz", "lzma", "GZ"] {
        let bytes = packed(suffix, text.as_bytes());
        assert!(bytes.len() < text.len() / 4, "{suffix}");
        assert_eq!(text_of(&bytes).unwrap(), text);
        assert_eq!(text_of(&packed("gz", &bytes)).unwrap(), text);
        assert_eq!(text_of(&packed(suffix, b"")).unwrap(), "");
        let error = text_of(&bytes[..bytes.len() - 9]).unwrap_err();
        assert!(error.contains("damaged or cut off"), "{suffix}: {error}");
        let error = text_of(&[&bytes[..], b"-1 0\n"].concat()).unwrap_err();
        assert!(error.contains("damaged or cut off"), "{suffix}: {error}");
        // The lzma format has one stream.
        let joined = text_of(&bytes.repeat(2)).ok();
        assert_eq!(joined, (suffix != "lzma").then(|| text.repeat(2)), "{suffix}");
    }
    assert!(text_of(b"PK\x03\x04....").unwrap_err().contains("zip file"));
}

#[test]
fn encodings_and_line_ends_give_the_same_text() {
    let text = format!("p ∧ 𝑞\n\n{}last\n", "¬r\n".repeat(100));
    for end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let saved = format!("{mark}{}", text.replace('\n', end));
            let forms: [Vec<u8>; 5] = [
                saved.bytes().collect(),
                saved.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                saved.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                saved.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                saved.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            let readable = if mark.is_empty() { 1 } else { 3 };
            for bytes in &forms[readable..] {
                assert!(text_of(bytes).unwrap_err().contains("UTF-16 with a byte-order mark"));
            }
            for bytes in &forms[..readable] {
                assert_eq!(text_of(bytes).unwrap(), text);
                assert_eq!(text_of(&packed("gz", bytes)).unwrap(), text);
            }
        }
    }
}

#[test]
fn a_code_page_is_an_error_outside_comments() {
    assert_eq!(text_of(b"p # caf\xe9\n").unwrap(), "p # caf\u{fffd}\n");
    assert!(text_of(b"p\nq & \xacr").unwrap_err().starts_with("line 2, column 5: byte 0xac"));
    assert!(text_of(b"\x7fELF\x02\0\0").unwrap_err().contains("binary data"));
}

#[test]
fn limits_and_interruption_end_the_reading() {
    let bomb = packed("gz", &vec![b'\n'; 1 << 20]);
    let mut input = Input::from_bytes(&bomb);
    input.max_decompressed = 1 << 18;
    assert!(matches!(read_text(input, &mut Control::unlimited()), Err(ReadError::Limit(_))));

    let flag = AtomicBool::new(true);
    let mut control = Control::unlimited();
    control.interrupt = Some(&flag);
    let endless = Input::new(io::repeat(b'\n'));
    assert!(matches!(read_text(endless, &mut control), Err(ReadError::Stopped)));
}

#[test]
fn a_long_write_arrives_whole_or_is_stopped() {
    let (bytes, flag) = (vec![7; 200_000], AtomicBool::new(true));
    let (mut sink, mut control) = (Vec::new(), Control::unlimited());
    polled(&mut sink, &mut control).write_all(&bytes).unwrap();
    control.interrupt = Some(&flag);
    assert!(is_stopped(&polled(&mut sink, &mut control).write_all(&bytes).unwrap_err()));
    assert_eq!(sink, bytes);
}

#[test]
fn numbers_of_every_length_are_read_exactly() {
    let mut rng = Rng::with_seed(1);
    let numbers: Vec<i64> = (0..5000).map(|_| rng.i64(-i64::MAX..) >> rng.u32(..64)).collect();
    let blanks = [" ", " ", " ", "\t", "  ", "\u{a0}"];
    let text: String = numbers.iter().map(|n| format!("{n}{}", blanks[rng.usize(..6)])).collect();
    let tokens: Vec<_> = Line::first_of(text.as_bytes(), 1).tokens().collect();
    assert_eq!(tokens, numbers.into_iter().map(Token::Number).collect::<Vec<_>>());

    for word in ["-0", "-", "1-2", "1.5", "12:", "3/", "1à", "--1"] {
        let text = format!("{word} 0          ");
        assert_eq!(Line::first_of(text.as_bytes(), 1).token(), Token::Word(word.as_bytes()));
    }
    assert_eq!(Line::first_of(b"18446744073709551617", 1).token(), Token::Number(i64::MAX));
}

#[test]
fn a_file_changes_only_on_commit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.cnf");
    fs::write(&path, "old").unwrap();
    for (commit, expected) in [(false, "old"), (true, "new")] {
        let mut output = Output::create(&path).unwrap();
        output.write_all(b"new").unwrap();
        output.flush().unwrap();
        if commit {
            output.commit().unwrap()
        } else {
            drop(output)
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), expected);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
    assert!(Output::create(folder.path()).is_err());
    let error = Output::create(folder.path().join("missing/file")).err().unwrap();
    assert_eq!(error.kind(), io::ErrorKind::NotFound);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive_a_replacement() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("file", &link).unwrap();
    Output::create(&link).unwrap().commit().unwrap();
    assert!(link.is_symlink());
    let metadata = fs::metadata(&file).unwrap();
    assert_eq!((metadata.len(), metadata.permissions().mode() & 0o777), (0, 0o640));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_an_error() {
    let mut output = Output::create("/dev/full").unwrap();
    output.write_all(b"1 0\n").unwrap();
    assert_eq!(output.commit().unwrap_err().kind(), io::ErrorKind::StorageFull);
}
