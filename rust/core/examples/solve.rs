//! Solves a DIMACS file without Python, for profiling and for measuring one technique.
//!
//! ```text
//! cargo run --release --example solve -- FILE [timeout=SECONDS] [conflicts=N] [proof=PATH]
//!     [seed=N] [threads=N] [auto=0] [OPTION=VALUE ...]
//! ```
//!
//! `--help` lists the options.

use std::error::Error;
use std::fs::File;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use satcore::base::{Control, HugePages, Options, Stats};
use satcore::formats::dimacs;
use satcore::io::Input;
use satcore::portfolio::Method;
use satcore::problem::Outcome;
use satcore::proof::{ProofEncoding, Tracer};

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (mut options, mut control) =
        (Options::default().counting_successes(), Control::unlimited());
    let (mut method, mut path, mut proof) = (Method::Auto, None, None);
    for argument in std::env::args().skip(1) {
        match argument.split_once('=') {
            None if argument == "--help" => {
                print!("{}", Options::HELP);
                return Ok(ExitCode::SUCCESS);
            }
            None => path = Some(argument),
            Some(("auto", "0")) => method = Method::Cdcl,
            Some(("conflicts", count)) => control.conflicts = Some(count.parse()?),
            Some(("timeout", seconds)) => {
                control.deadline = Some(Instant::now() + Duration::from_secs_f64(seconds.parse()?));
            }
            Some(("proof", path)) => {
                proof = Some(Tracer::new(File::create(path)?, ProofEncoding::Binary));
            }
            Some((name, value)) => options.set(name, value.parse()?)?,
        }
    }
    let input = Input::open(path.ok_or("name a DIMACS file")?)?;
    let cnf = dimacs::read(input, Default::default(), &mut Control::unlimited())?.cnf;
    let problem = cnf.into();
    let mut stats = Stats::default();
    let outcome = satcore::portfolio::solve(
        &problem,
        &[],
        method,
        options.clone(),
        proof,
        &mut control,
        &mut stats,
    )?;
    stats.entries().for_each(|(name, count)| println!("c {name} {count}"));
    options.successes().for_each(|(name, count)| println!("c successes {name} {count}"));
    Ok(ExitCode::from(match outcome {
        Outcome::Sat(model) => {
            assert!(problem.holds(&model));
            let literals: Vec<String> =
                model.literals().map(|literal| literal.to_string()).collect();
            println!("s SATISFIABLE\nv {} 0", literals.join(" "));
            10
        }
        Outcome::Unsat(_) => {
            println!("s UNSATISFIABLE");
            20
        }
        Outcome::Unknown => {
            println!("s UNKNOWN");
            0
        }
    }))
}
