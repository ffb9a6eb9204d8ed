//! Problem files.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use satcore::base::Control;
use satcore::formats::dimacs::{self, Counting, Query};
use satcore::formats::{self, Format, Ratio, Strictness, flatzinc, opb, wcnf};
use satcore::io::{Diagnostic, Input, ReadError};

use crate::clauses::Clauses;
use crate::errors::read_error;
use crate::flatzinc::FlatZinc;
use crate::job::Job;
use crate::objectives::WeightedDocument;
use crate::outputs::save;

/// A file, or standard input for `None`.
pub fn open(path: Option<&Path>) -> Result<Input<'static>, ReadError> {
    Ok(path.map_or_else(|| Ok(Input::stdin()), Input::open)?)
}

pub fn name(path: Option<&Path>) -> &Path {
    path.unwrap_or(Path::new("<stdin>"))
}

/// Line, column and cause.
pub type Flaw = (u64, u64, String);

pub fn flaw(diagnostic: &Diagnostic) -> Flaw {
    (diagnostic.line, diagnostic.column, diagnostic.cause.clone())
}

/// What a DIMACS file says.
#[pyclass(module = "satcore._core", frozen, get_all)]
pub struct Document {
    clauses: Clauses,
    names: BTreeMap<u32, String>,
    /// The first and last of each run.
    definitions: Vec<(u32, u32)>,
    /// What `c t` states: `mc`, `pmc`, `wmc` or `pwmc`.
    count_type: Option<&'static str>,
    projection: Option<Vec<u32>>,
    /// By literal; `None` if the file has none.
    weights: Option<BTreeMap<i32, Ratio>>,
    factor: Option<Ratio>,
    /// Why it cannot be counted.
    weight_fault: Option<Flaw>,
    queries: Vec<Query>,
    warnings: Vec<Flaw>,
}

impl From<dimacs::Document> for Document {
    fn from(file: dimacs::Document) -> Self {
        let num_visible = file.cnf.num_vars() - file.auxiliary;
        let Counting { stated_type, projection, factor, weights, fault } = file.counting;
        Self {
            clauses: Clauses { cnf: Arc::new(file.cnf), num_visible },
            names: file.names,
            definitions: file.definitions,
            count_type: stated_type,
            projection,
            weights: Some(weights).filter(|weights| !weights.is_empty()),
            factor,
            weight_fault: fault.as_ref().map(flaw),
            queries: file.queries,
            warnings: file.warnings.iter().map(flaw).collect(),
        }
    }
}

#[derive(IntoPyObject)]
pub enum Content {
    Dimacs(Document),
    Weighted(WeightedDocument),
    FlatZinc(FlatZinc),
    Text(String),
}

fn read_as(
    input: Input,
    source: &Path,
    format: Format,
    strictness: Strictness,
    control: &mut Control,
) -> Result<Content, ReadError> {
    Ok(match format {
        Format::Dimacs => Content::Dimacs(dimacs::read(input, strictness, control)?.into()),
        Format::Wcnf | Format::Opb => {
            let read = if format == Format::Opb { opb::read } else { wcnf::read };
            Content::Weighted(WeightedDocument::new(read(input, strictness, control)?, format))
        }
        Format::FlatZinc => {
            Content::FlatZinc(FlatZinc::new(flatzinc::read(input, control)?, source))
        }
        Format::Text => Content::Text(formats::read_text(input, control)?),
    })
}

/// DIMACS, WCNF, OPB, WBO or FlatZinc, or the text of any other file. None if the time ran out.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    path: Option<PathBuf>,
    strict: bool,
    lenient: bool,
    job: Job<'_>,
) -> PyResult<Option<Content>> {
    let strictness = match (strict, lenient) {
        (true, _) => Strictness::Strict,
        (_, true) => Strictness::Lenient,
        _ => Strictness::Normal,
    };
    let path = path.as_deref();
    let content = job.run(py, |control| {
        let mut input = open(path)?;
        let format = formats::detect(&mut input, path, strictness, control)?;
        read_as(input, name(path), format, strictness, control)
    })?;
    match content {
        Ok(content) => Ok(Some(content)),
        Err(ReadError::Stopped) => Ok(None),
        Err(error) => Err(read_error(py, error, name(path))),
    }
}

/// Writes DIMACS to `path`, completely or not at all. Without a path it returns the bytes.
#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "they are the parts of a file")]
pub fn write<'py>(
    py: Python<'py>,
    path: Option<PathBuf>,
    clauses: &Clauses,
    names: BTreeMap<u32, String>,
    projection: Option<Vec<u32>>,
    weights: BTreeMap<i32, Ratio>,
    factor: Option<Ratio>,
    definitions: BTreeSet<u32>,
) -> PyResult<Bound<'py, PyBytes>> {
    clauses.room_to_copy()?;
    let counting = Counting { projection, factor, weights, ..Counting::default() };
    let definitions = Vec::from_iter(definitions);
    let runs = definitions.chunk_by(|one, next| one + 1 == *next);
    let definitions = runs.map(|run| (run[0], run[run.len() - 1])).collect();
    let auxiliary = clauses.num_auxiliary();
    let write = |sink: &mut dyn Write, control: &mut Control| {
        let cnf = (*clauses.cnf).clone();
        let document = dimacs::Document { auxiliary, definitions, names, counting, ..cnf.into() };
        dimacs::write(&document, sink, control)
    };
    let mut bytes = Vec::new();
    match path {
        Some(path) => save(py, &path, true, |output, control| write(output, control))?,
        None => Job::default().run(py, |control| write(&mut bytes, control))??,
    }
    Ok(PyBytes::new(py, &bytes))
}

#[derive(FromPyObject)]
pub enum Source {
    Bytes(PyBackedBytes),
    File(PathBuf),
}

/// The content with its comment lines left empty, and those lines. `name` is for errors.
#[pyfunction]
pub fn split_comments<'py>(
    py: Python<'py>,
    source: Source,
    leads: Vec<String>,
    name: PathBuf,
) -> PyResult<(Bound<'py, PyBytes>, Vec<String>)> {
    let parts = Job::default().run(py, |control| {
        let input = match &source {
            Source::Bytes(bytes) => Input::from_bytes(bytes),
            Source::File(path) => Input::open(path)?,
        };
        formats::split_comments(input, &leads, control)
    })?;
    let (text, comments) = parts.map_err(|error| read_error(py, error, &name))?;
    Ok((PyBytes::new(py, &text), comments))
}

/// Reads `text` as WCNF, or else as DIMACS. `name` is for errors.
#[pyfunction]
pub fn parse(py: Python<'_>, text: &[u8], is_wcnf: bool, name: PathBuf) -> PyResult<Content> {
    let format = if is_wcnf { Format::Wcnf } else { Format::Dimacs };
    let content = Job::default().run(py, |control| {
        read_as(Input::from_bytes(text), &name, format, Strictness::Normal, control)
    })?;
    content.map_err(|error| read_error(py, error, &name))
}
