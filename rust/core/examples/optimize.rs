//! Optimises a WCNF, OPB, WBO or FlatZinc file without Python, for profiling and for measuring one
//! technique. In a DIMACS file, every clause is soft. A file without an objective is just solved.
//!
//! ```text
//! cargo run --release --example optimize -- FILE [timeout=SECONDS] [conflicts=N] [explain=1]
//!     [seed=N] [threads=N] [OPTION=VALUE ...]
//! ```
//!
//! `--help` lists the options.

use std::error::Error;
use std::time::{Duration, Instant};

use satcore::base::{Control, HugePages, Options, Stats};
use satcore::formats::{self, Format, Instance, Strictness, dimacs, flatzinc, opb, wcnf};
use satcore::io::Input;
use satcore::portfolio::{self, Method};
use satcore::problem::{BigInt, Objective, Outcome};
use satcore::tasks::optimize::{Request, minimize};

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut options, mut control) =
        (Options::default().counting_successes(), Control::unlimited());
    let (mut path, mut explain) = (None, false);
    for argument in std::env::args().skip(1) {
        match argument.split_once('=') {
            None if argument == "--help" => {
                print!("{}", Options::HELP);
                return Ok(());
            }
            None => path = Some(argument),
            Some(("explain", value)) => explain = value != "0",
            Some(("conflicts", count)) => control.conflicts = Some(count.parse()?),
            Some(("timeout", seconds)) => {
                control.deadline = Some(Instant::now() + Duration::from_secs_f64(seconds.parse()?));
            }
            Some((name, value)) => options.set(name, value.parse()?)?,
        }
    }
    let start = Instant::now();
    let (mut input, reading) =
        (Input::open(path.ok_or("name a file")?)?, &mut Control::unlimited());
    let instance = match formats::detect(&mut input, None, Strictness::Normal, reading)? {
        Format::Wcnf => wcnf::read(input, Strictness::Normal, reading)?,
        Format::Opb => opb::read(input, Strictness::Normal, reading)?,
        Format::FlatZinc => {
            let flatzinc::Instance { problem, objective, maximize, .. } =
                flatzinc::read(input, reading)?;
            Instance { problem, objective, maximize, ..Instance::default() }
        }
        Format::Dimacs | Format::Text => {
            let mut objective = Objective::default();
            let cnf = dimacs::read(input, Strictness::Normal, reading)?.cnf;
            cnf.clauses().for_each(|clause| objective.add_soft(1.into(), clause));
            Instance { objective: Some(objective), ..Instance::default() }
        }
    };
    println!("c {:.3?} read", start.elapsed());
    let (problem, mut stats) = (&instance.problem, Stats::default());
    let value = |cost: &BigInt| if instance.maximize { -cost } else { cost.clone() };
    let (outcome, is_optimal) = if let Some(objective) = instance.objective {
        let request = Request {
            objectives: &[objective],
            hint: &[],
            gap: 0.0,
            assumptions: &[],
            explain,
            on_improvement: &mut |news| {
                let (best, bound) = (news.values.first().map(value), value(&news.bounds[0]));
                println!("c {:.3?} value {best:?} bound {bound}", start.elapsed());
            },
        };
        let optimum = minimize(problem, request, options.clone(), &mut control, &mut stats)?;
        optimum.clashes[0].iter().for_each(|clash| println!("c {clash:?}"));
        println!("c bound {}", value(&optimum.bounds[0]));
        optimum.values.iter().for_each(|cost| println!("o {}", value(cost)));
        (optimum.outcome, optimum.is_optimal)
    } else {
        let options = options.clone();
        (
            portfolio::solve(problem, &[], Method::Auto, options, None, &mut control, &mut stats)?,
            false,
        )
    };
    stats.entries().for_each(|(name, count)| println!("c {name} {count}"));
    options.successes().for_each(|(name, count)| println!("c successes {name} {count}"));
    println!(
        "s {}",
        match outcome {
            Outcome::Sat(_) if is_optimal => "OPTIMUM FOUND",
            Outcome::Sat(_) => "SATISFIABLE",
            Outcome::Unsat(_) => "UNSATISFIABLE",
            Outcome::Unknown => "UNKNOWN",
        }
    );
    Ok(())
}
