//! Problem files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use satcore::base::{Control, Stopped};
use satcore::formats::dimacs::{self, Counting, Ratio, Weighting, WriteError};
use satcore::formats::{self, Format, weighted};
use satcore::io::{Input, Output, ReadError, Strictness};

use crate::clauses::Clauses;
use crate::errors::{os_error, read_error};
use crate::job::Job;
use crate::weighted::WeightedDocument;

/// A file, or standard input for `None`.
pub fn open(path: Option<&Path>) -> Result<Input<'static>, ReadError> {
    Ok(path.map_or_else(|| Ok(Input::stdin()), Input::open)?)
}

pub fn name(path: Option<&Path>) -> &Path {
    path.unwrap_or(Path::new("<stdin>"))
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
    /// Why it cannot be counted: line, column and cause.
    weight_fault: Option<(u64, u64, String)>,
    /// For each `a` line, the number of clauses before it and its assumptions.
    queries: Vec<(usize, Vec<i32>)>,
    /// Line, column and cause.
    warnings: Vec<(u64, u64, String)>,
}

impl From<dimacs::Document> for Document {
    fn from(file: dimacs::Document) -> Self {
        let num_visible = file.cnf.num_vars() - file.auxiliary;
        let Counting { stated_type, projection, multiplier, weighting } = file.counting;
        let (Weighting { weights, factor }, weight_fault) = match weighting {
            Some(Err(fault)) => {
                (Weighting::default(), Some((fault.line, fault.column, fault.cause)))
            }
            usable => (usable.and_then(Result::ok).unwrap_or_default(), None),
        };
        Self {
            clauses: Clauses { cnf: Arc::new(file.cnf), num_visible },
            names: file.names,
            definitions: file.definitions,
            count_type: stated_type,
            projection,
            weights: Some(weights).filter(|weights| !weights.is_empty()),
            factor: factor.or(multiplier.map(|whole| (whole.into(), 1u8.into()))),
            weight_fault,
            queries: file.queries.into_iter().map(|q| (q.clauses, q.assumptions)).collect(),
            warnings: file.warnings.into_iter().map(|w| (w.line, w.column, w.cause)).collect(),
        }
    }
}

#[derive(IntoPyObject)]
pub enum Content {
    Dimacs(Document),
    Weighted(WeightedDocument),
    Text(String),
}

fn read_content(
    path: Option<&Path>,
    strictness: Strictness,
    control: &mut Control,
) -> Result<Content, ReadError> {
    let mut input = open(path)?;
    let format = formats::detect(&mut input, path, strictness, control)?;
    read_as(input, format, strictness, control)
}

fn read_as(
    input: Input,
    format: Format,
    strictness: Strictness,
    control: &mut Control,
) -> Result<Content, ReadError> {
    Ok(match format {
        Format::Dimacs => Content::Dimacs(dimacs::read(input, strictness, control)?.into()),
        Format::Weighted(format) => {
            let file = weighted::read(input, format, strictness, control)?;
            Content::Weighted(WeightedDocument::new(file, format))
        }
        Format::Text => Content::Text(satcore::io::read_text(input, control)?),
    })
}

/// DIMACS, WCNF, OPB or WBO, or the text of any other file. None if the time ran out.
#[pyfunction]
#[pyo3(signature = (path, strict, timeout=None, progress=None, *, lenient=false))]
pub fn read(
    py: Python<'_>,
    path: Option<PathBuf>,
    strict: bool,
    timeout: Option<f64>,
    progress: Option<Py<PyAny>>,
    lenient: bool,
) -> PyResult<Option<Content>> {
    let strictness = match (strict, lenient) {
        (true, _) => Strictness::Strict,
        (_, true) => Strictness::Lenient,
        _ => Strictness::Normal,
    };
    let path = path.as_deref();
    let job = Job { timeout, progress, ..Job::default() };
    match job.run(py, |control| read_content(path, strictness, control))? {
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
    let mut bytes = Vec::new();
    let written = Job::default().run(py, |control| {
        let auxiliary = clauses.cnf.num_vars() - clauses.num_visible;
        let cnf = (*clauses.cnf).clone();
        let weighting = Some(Ok(Weighting { weights, factor }));
        let counting = Counting { projection, weighting, ..Counting::default() };
        let definitions = Vec::from_iter(definitions.iter().copied());
        let runs = definitions.chunk_by(|one, next| one + 1 == *next);
        let definitions = runs.map(|run| (run[0], run[run.len() - 1])).collect();
        let document = dimacs::Document { auxiliary, definitions, names, counting, ..cnf.into() };
        let Some(path) = &path else { return dimacs::write(&document, &mut bytes, control) };
        let mut output = Output::create(path)?;
        dimacs::write(&document, &mut output, control)?;
        Ok(output.commit()?)
    })?;
    match written {
        Ok(()) => Ok(PyBytes::new(py, &bytes)),
        Err(WriteError::Io(error)) => Err(os_error(&error, name(path.as_deref()))),
        Err(WriteError::Stopped) => unreachable!("{Stopped}, but only an exception stops this job"),
    }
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
        satcore::io::split_comments(input, &leads, control)
    })?;
    let (text, comments) = parts.map_err(|error| read_error(py, error, &name))?;
    Ok((PyBytes::new(py, &text), comments))
}

/// Reads `text` as WCNF, or else as DIMACS. `name` is for errors.
#[pyfunction]
pub fn parse(py: Python<'_>, text: &[u8], is_wcnf: bool, name: PathBuf) -> PyResult<Content> {
    let format = if is_wcnf { Format::Weighted(weighted::Format::Wcnf) } else { Format::Dimacs };
    let content = Job::default()
        .run(py, |control| read_as(Input::from_bytes(text), format, Strictness::Normal, control))?;
    content.map_err(|error| read_error(py, error, &name))
}
