//! The compression formats: told by content when reading, and by suffix when writing.

use std::io::{self, BufRead, Read, Write};
use std::mem;
use std::path::Path;

use bzip2::{bufread::BzDecoder, write::BzEncoder};
use flate2::{bufread::GzDecoder, write::GzEncoder};
use liblzma::stream::{LzmaOptions, Stream};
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

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
        }
    }

    pub fn decoder<'a>(
        self,
        source: impl BufRead + Send + 'a,
    ) -> io::Result<Box<dyn Read + Send + 'a>> {
        Ok(Box::new(Decoder { compression: self, stage: Stage::Between(source) }))
    }
}

/// Reads compressed streams one after another, and skips the zeros that tapes, block devices and
/// some archivers put after one.
struct Decoder<R> {
    compression: Compression,
    stage: Stage<R>,
}

enum Stage<R> {
    Between(R),
    Gzip(GzDecoder<R>),
    Bzip2(BzDecoder<R>),
    Xz(XzDecoder<R>),
    Ended,
}

impl<R: BufRead> Decoder<R> {
    /// Starts the stream that comes next, or leaves the one that has ended.
    fn advance(&mut self) -> io::Result<()> {
        self.stage = match mem::replace(&mut self.stage, Stage::Ended) {
            Stage::Between(source) => match self.compression {
                Compression::Gzip => Stage::Gzip(GzDecoder::new(source)),
                Compression::Bzip2 => Stage::Bzip2(BzDecoder::new(source)),
                Compression::Xz | Compression::Lzma => {
                    let stream = Stream::new_auto_decoder(XZ_MEMORY_LIMIT, 0)?;
                    Stage::Xz(XzDecoder::new_stream(source, stream))
                }
            },
            Stage::Gzip(decoder) => Stage::Between(decoder.into_inner()),
            Stage::Bzip2(decoder) => Stage::Between(decoder.into_inner()),
            Stage::Xz(decoder) => Stage::Between(decoder.into_inner()),
            Stage::Ended => Stage::Ended,
        };
        Ok(())
    }
}

impl<R: BufRead> Read for Decoder<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match &mut self.stage {
                Stage::Between(source) => match skip_zeros(source)? {
                    true => 0,
                    false => return Ok(0),
                },
                Stage::Gzip(decoder) => decoder.read(target)?,
                Stage::Bzip2(decoder) => decoder.read(target)?,
                Stage::Xz(decoder) => decoder.read(target)?,
                Stage::Ended => return Ok(0),
            };
            if count > 0 || target.is_empty() {
                return Ok(count);
            }
            self.advance()?;
        }
    }
}

/// Tells whether anything follows them.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => source.consume(zeros),
        }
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
