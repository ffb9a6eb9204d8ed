//! The compression formats: told by content when reading, and by suffix when writing.

use std::io::{self, BufRead, Read, Write};
use std::path::Path;

use bzip2::{bufread::MultiBzDecoder, write::BzEncoder};
use flate2::{bufread::MultiGzDecoder, write::GzEncoder};
use liblzma::stream::{CONCATENATED, LzmaOptions, Stream};
use liblzma::{bufread::XzDecoder, write::XzEncoder};

/// Enough for the largest dictionary that `xz` can write.
const XZ_MEMORY_LIMIT: u64 = 2 << 30;
/// Higher presets take several times as long for a few percent.
const XZ_PRESET: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Lzma,
}

impl Compression {
    pub fn of_content(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [0x5d, 0, 0, ..] | [0x5d, 0, _, 0, 0, ..] => Some(Self::Lzma),
            _ => None,
        }
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gz" => Some(Self::Gzip),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            "lzma" => Some(Self::Lzma),
            _ => None,
        }
    }

    pub fn decoder<'a>(
        self,
        source: impl BufRead + Send + 'a,
    ) -> io::Result<Box<dyn Read + Send + 'a>> {
        Ok(match self {
            Self::Gzip => Box::new(MultiGzDecoder::new(source)),
            Self::Bzip2 => Box::new(MultiBzDecoder::new(source)),
            Self::Xz | Self::Lzma => {
                let stream = Stream::new_auto_decoder(XZ_MEMORY_LIMIT, CONCATENATED)?;
                Box::new(XzDecoder::new_stream(source, stream))
            }
        })
    }
}

pub(crate) fn is_compressed(path: &Path) -> bool {
    Compression::of_path(path).is_some()
}

/// The suffix that names the format, in lower case: `opb` for `a.OPB.xz`.
pub(crate) fn format_suffix(path: &Path) -> Option<String> {
    match Compression::of_path(path) {
        Some(_) => format_suffix(Path::new(path.file_stem()?)),
        None => Some(path.extension()?.to_str()?.to_ascii_lowercase()),
    }
}

/// Names a container that people do bring and that is not unpacked here.
pub(super) fn foreign_container(start: &[u8]) -> Option<&'static str> {
    match start {
        [b'P', b'K', 3, 4, ..] => Some("zip"),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("zstd"),
        [b'7', b'z', 0xbc, 0xaf, ..] => Some("7z"),
        [0x04, 0x22, 0x4d, 0x18, ..] => Some("lz4"),
        [0x1f, 0x9d, ..] => Some("Unix compress (.Z)"),
        _ => matches!(start.get(257..265), Some(b"ustar\x0000" | b"ustar  \0")).then_some("tar"),
    }
}

/// Compresses, or not, on the way to `W`.
pub(super) enum Encoder<W: Write> {
    Plain(W),
    Gzip(GzEncoder<W>),
    Bzip2(BzEncoder<W>),
    Xz(XzEncoder<W>),
}

impl<W: Write> Encoder<W> {
    pub fn new(compression: Option<Compression>, sink: W) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(sink),
            Some(Compression::Gzip) => Self::Gzip(GzEncoder::new(sink, Default::default())),
            Some(Compression::Bzip2) => Self::Bzip2(BzEncoder::new(sink, Default::default())),
            Some(Compression::Xz) => Self::Xz(XzEncoder::new(sink, XZ_PRESET)),
            Some(Compression::Lzma) => {
                let stream = Stream::new_lzma_encoder(&LzmaOptions::new_preset(XZ_PRESET)?)?;
                Self::Xz(XzEncoder::new_stream(sink, stream))
            }
        })
    }

    pub fn finish(self) -> io::Result<W> {
        match self {
            Self::Plain(sink) => Ok(sink),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
        }
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(sink) => sink.write(bytes),
            Self::Gzip(encoder) => encoder.write(bytes),
            Self::Bzip2(encoder) => encoder.write(bytes),
            Self::Xz(encoder) => encoder.write(bytes),
        }
    }

    /// A compressed stream is of no use before it is finished, and lzma cannot flush at all.
    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Plain(sink) => sink.flush(),
            _ => Ok(()),
        }
    }
}
