//! Reads the items one by one, and keeps what the names stand for.

use std::rc::Rc;

use flatzinc::constraints::constraint_item;
use flatzinc::expressions::{array_of_set_literal, expr};
use flatzinc::parameters::types::{ParType, par_type};
use flatzinc::primitive_literals::var_par_identifier;
use flatzinc::variables::types::{VarType, var_type};
use flatzinc::{BasicParType, BasicType, BasicVarType, Expr, SetLiteral, SetLiteralExpr};
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::instance::{Cell, Instance, Output};
use super::items::{Item, Splitter};
use super::value::{Checked, Value, narrow, wrong};
use crate::base::Control;
use crate::io::{Diagnostic, Input, ReadError, quote};
use crate::problem::Objective;
use crate::problem::arithmetic::{Arithmetic, Domain, Expression, FALSE, Relation, TRUE, Term};

const FLOATS: &str = "floats are not supported, only integers and Booleans";
const SET_VARIABLES: &str = "set variables are not supported; MiniZinc turns them into Booleans \
                             with --solver \"$(satcore minizinc)\"";

/// The cutoff of an objective without bounds. Other solvers' integers end here too.
const WORST_COST: i64 = i32::MAX as i64;
const CONSTANTS: [(&str, i32); 2] = [("true", TRUE), ("false", FALSE)];
/// Makes a name of a constant.
const CONSTANT_PREFIX: &str = "_satcore_";

/// Reads a whole file. Of the annotations, only those that name the output count.
pub fn read(mut input: Input, control: &mut Control) -> Result<Instance, ReadError> {
    let (mut splitter, mut last_line) = (Splitter::default(), 1);
    let named = |(word, literal)| (format!("{CONSTANT_PREFIX}{word}"), Value::Bool(literal));
    let names = FxHashMap::from_iter(CONSTANTS.map(named));
    let (builder, instance) = (Builder::new(control), Instance::default());
    let mut reader =
        Reader { builder, names, instance, has_goal: false, has_name_like_constant: false };
    while let Some(length) = input.whole_lines(0, reader.builder.control)? {
        input.consume_lines(length, |line| {
            last_line = line.number();
            splitter.take(line, |item| reader.take(&item).map_err(|fault| fault.at(item.place)))
        })?;
    }
    splitter.finish()?;
    if !reader.has_goal {
        let cause = "there is no solve item, so the file may be cut off";
        return Err(Diagnostic::at_line(last_line, cause).into());
    }
    Ok(Instance { problem: reader.builder.finish(), ..reader.instance })
}

/// What a declaration allows, for itself or for each item.
enum Type {
    Bool,
    Int(Domain),
    Set,
}

struct Reader<'a, 'c> {
    builder: Builder<'a, 'c>,
    names: FxHashMap<String, Value>,
    instance: Instance,
    has_goal: bool,
    /// Some name starts with `true` or `false`.
    has_name_like_constant: bool,
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// In `[true_count, false]` the parser would take the start of the name for a constant.
fn with_named_constants(text: &str) -> String {
    let pieces = text.split_inclusive(|character| !is_in_name(character)).flat_map(|piece| {
        let word = piece.trim_end_matches(|character| !is_in_name(character));
        [if CONSTANTS.iter().any(|each| each.0 == word) { CONSTANT_PREFIX } else { "" }, piece]
    });
    pieces.collect()
}

/// The rest of an item.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    /// Passes `word` if that comes next.
    fn skip(&mut self, word: &str) -> bool {
        let rest = self.0.trim_ascii_start().strip_prefix(word);
        let rest =
            rest.filter(|rest| !(word.ends_with(is_in_name) && rest.starts_with(is_in_name)));
        rest.inspect(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, word: &str) -> Checked {
        if self.skip(word) { Ok(()) } else { self.expected(&format!("'{word}'")) }
    }

    fn attempt<T, E>(&mut self, parser: fn(&mut &'a str) -> Result<T, E>) -> Option<T> {
        let mut rest = self.0.trim_ascii_start();
        parser(&mut rest).inspect(|_| self.0 = rest).ok()
    }

    fn parse<T, E>(&mut self, what: &str, parser: fn(&mut &'a str) -> Result<T, E>) -> Checked<T> {
        self.attempt(parser).map_or_else(|| self.expected(what), Ok)
    }

    fn expected<T>(&self, wanted: &str) -> Checked<T> {
        wrong(format!("expected {wanted}, found {}", quote(self.0.trim_ascii().as_bytes())))
    }
}

impl Reader<'_, '_> {
    fn take(&mut self, item: &Item) -> Checked {
        let renamed = self.has_name_like_constant.then(|| with_named_constants(item.text));
        let text = renamed.as_deref().unwrap_or(item.text);
        let mut cursor = Cursor(text);
        if self.has_goal {
            cursor.expected("nothing after the solve item")
        } else if cursor.skip("constraint") {
            self.constraint(text)
        } else if cursor.skip("solve") {
            self.goal(cursor)
        } else if cursor.skip("predicate") {
            Ok(())
        } else {
            self.declaration(cursor, item)
        }
    }

    fn constraint(&mut self, mut text: &str) -> Checked {
        let Ok(call) = constraint_item::<()>(&mut text) else {
            return Cursor(text).expected("a constraint such as 'name(x, [1, 2]);'");
        };
        let arguments = call.exprs.into_iter().map(|argument| self.value(argument));
        self.builder.post(&call.id, &arguments.collect::<Checked<Vec<_>>>()?)
    }

    fn goal(&mut self, mut cursor: Cursor) -> Checked {
        self.has_goal = true;
        self.instance.maximize = cursor.skip("maximize");
        if self.instance.maximize || cursor.skip("minimize") {
            let (weight, mut cost) =
                (if self.instance.maximize { -1 } else { 1 }, Objective::default());
            match self.value(cursor.parse("an objective", expr::<()>)?)? {
                Value::Variable(term) => {
                    cost.add_number(
                        weight,
                        self.builder.name(term),
                        self.builder.arithmetic.span(term),
                    );
                    self.instance.cutoff = self.cutoff(weight, term)?;
                }
                Value::Int(number) => cost.constant = (weight * number).into(),
                other => return other.is_not("an integer"),
            }
            self.instance.objective = Some(cost);
        } else if !cursor.skip("satisfy") {
            return cursor.expected("'satisfy', 'minimize' or 'maximize'");
        }
        cursor.expect(";")
    }

    fn cutoff(&self, weight: i64, objective: Term) -> Checked<Option<Arithmetic>> {
        let (domain, mut part) = (self.builder.domain(objective), Arithmetic::default());
        if domain.is_bounded() {
            return Ok(None);
        }
        let copy = part.define(Expression::Variable(self.builder.name(objective), domain))?;
        part.add(Relation::AtMost(vec![(weight, copy)], WORST_COST).always())?;
        Ok(Some(part))
    }

    fn declaration(&mut self, mut cursor: Cursor, item: &Item) -> Checked {
        let (kind, length, is_variable) = declared_type(&mut cursor)?;
        cursor.expect(":")?;
        let name = cursor.parse("a name", var_par_identifier::<()>)?;
        self.builder.spend(8)?;
        let value = if cursor.skip("=") {
            let value = self.value(cursor.parse("a value", expr::<()>)?)?;
            self.assign(&kind, length, &value)?;
            value
        } else {
            match kind {
                Type::Bool if is_variable && length.is_none() => {
                    Value::Bool(self.builder.boolean()?)
                }
                Type::Int(domain) if is_variable && length.is_none() => {
                    self.integer(domain, &name, item)?
                }
                _ => return cursor.expected("'=' and a value"),
            }
        };
        cursor.expect(";")?;
        if let Some(shape) = item.output {
            self.show(name.clone(), &value, shape)?;
        }
        if self.names.contains_key(&name) {
            return wrong(format!("{} is declared twice", quote(name.as_bytes())));
        }
        self.has_name_like_constant |= CONSTANTS.iter().any(|each| name.starts_with(each.0));
        self.names.insert(name, value);
        Ok(())
    }

    fn integer(&mut self, domain: Domain, name: &str, item: &Item) -> Checked<Value> {
        let is_bounded = domain.is_bounded();
        let term = self.builder.integer(domain)?;
        if !is_bounded {
            let name = quote(name.as_bytes());
            let cause = format!("{name} has no bounds, and none follow from the constraints");
            self.instance.unbounded.insert(self.builder.name(term), item.place.report(cause));
        }
        Ok(Value::Variable(term))
    }

    /// Makes `value` keep to the declared type.
    fn assign(&mut self, kind: &Type, length: Option<i128>, value: &Value) -> Checked {
        match (kind, length, value) {
            (_, Some(length), _) => match value.items()? {
                items if items.len() as i128 == length.max(0) => {
                    items.iter().try_for_each(|item| self.assign(kind, None, item))
                }
                items => wrong(format!("expected {length} items, found {}", items.len())),
            },
            (Type::Bool, ..) => value.literal().map(drop),
            (Type::Set, ..) => value.set().map(drop),
            (Type::Int(domain), _, Value::Int(number)) if domain.contains(*number) => Ok(()),
            (Type::Int(_), _, Value::Int(_)) => self.builder.clause(&[]),
            (Type::Int(domain), _, Value::Variable(term)) => self.builder.restrict(*term, domain),
            (Type::Int(_), ..) => value.is_not("an integer"),
        }
    }

    fn show(&mut self, name: String, value: &Value, shape: &str) -> Checked {
        let (mut ranges, mut items) = (Vec::new(), std::slice::from_ref(value));
        if !shape.is_empty() {
            items = value.items()?;
            for set in Cursor(shape).parse("index sets", array_of_set_literal::<()>)? {
                ranges.push(match set {
                    SetLiteral::IntRange(low, high) => (narrow(low)?, narrow(high)?),
                    SetLiteral::SetInts(set) if set.is_empty() => (1, 0),
                    SetLiteral::SetFloats(set) if set.is_empty() => (1, 0),
                    _ => return Cursor(shape).expected("ranges of indices"),
                });
            }
            let sizes = ranges.iter().map(|&(low, high)| Domain::range(low, high).size());
            if ranges.is_empty() || sizes.fold(1, u64::saturating_mul) != items.len() as u64 {
                return Cursor(shape).expected(&format!("the indices of {} items", items.len()));
            }
        }
        let cell = |item: &Value| match *item {
            Value::Bool(literal) => Ok(Cell::Literal(literal)),
            Value::Int(number) => Ok(Cell::Constant(number)),
            Value::Variable(term) => {
                Ok(Cell::Integer { name: self.builder.name(term), place: term.0 })
            }
            _ => item.is_not("an integer or a Boolean as output"),
        };
        let cells = items.iter().map(cell).collect::<Checked<_>>()?;
        self.instance.outputs.push(Output { name, ranges, cells });
        Ok(())
    }

    fn value(&self, expression: impl Into<Expr>) -> Checked<Value> {
        Ok(match expression.into() {
            Expr::VarParIdentifier(name) => match self.names.get(&name) {
                Some(value) => value.clone(),
                None => return wrong(format!("{} is not declared", quote(name.as_bytes()))),
            },
            Expr::Bool(is_true) => Value::Bool(if is_true { TRUE } else { FALSE }),
            Expr::Int(number) => Value::Int(narrow(number)?),
            Expr::Set(SetLiteralExpr::IntInRange(low, high)) => Value::Set(Rc::new(Domain::range(
                self.value(low)?.int()?,
                self.value(high)?.int()?,
            ))),
            Expr::Set(SetLiteralExpr::SetInts(items)) => {
                Value::Set(Rc::new(Domain::of(self.array(items)?.ints()?)))
            }
            Expr::ArrayOfBool(items) => self.array(items)?,
            Expr::ArrayOfInt(items) => self.array(items)?,
            Expr::ArrayOfSet(items) => self.array(items)?,
            Expr::Float(_) | Expr::Set(_) | Expr::ArrayOfFloat(_) => return wrong(FLOATS),
        })
    }

    /// No array is in another, so that dropping one cannot recurse deeply.
    fn array(&self, items: Vec<impl Into<Expr>>) -> Checked<Value> {
        let items = items.into_iter().map(|item| match self.value(item)? {
            array @ Value::Array(_) => array.is_not("an item"),
            value => Ok(value),
        });
        Ok(Value::Array(items.collect::<Checked<_>>()?))
    }
}

/// With the length if it is an array, and whether it says `var`.
fn declared_type(cursor: &mut Cursor) -> Checked<(Type, Option<i128>, bool)> {
    let basic = |kind| match kind {
        BasicType::Bool => Ok(Type::Bool),
        BasicType::Int => Ok(Type::Int(Domain::all())),
        BasicType::Float => wrong(FLOATS),
    };
    let (kind, length) = match cursor.attempt(var_type::<()>) {
        Some(VarType::BasicVarType(kind)) => (kind, None),
        Some(VarType::Array { ix, var_type }) => (var_type, Some(ix.0)),
        None if cursor.0.contains("var set ") => return wrong(SET_VARIABLES),
        None => {
            let (kind, length) = match cursor.parse("a FlatZinc item", par_type::<()>)? {
                ParType::BasicParType(kind) => (kind, None),
                ParType::Array { ix, par_type } => (par_type, Some(ix.0)),
            };
            let kind =
                if let BasicParType::BasicType(kind) = kind { basic(kind)? } else { Type::Set };
            return Ok((kind, length, false));
        }
    };
    let kind = match kind {
        BasicVarType::BasicType(kind) => basic(kind)?,
        BasicVarType::IntInRange(low, high) => {
            Type::Int(Domain::range(narrow(low)?, narrow(high)?))
        }
        BasicVarType::IntInSet(values) => {
            Type::Int(Domain::of(values.into_iter().map(narrow).collect::<Checked<Vec<_>>>()?))
        }
        BasicVarType::BoundedFloat(..) => return wrong(FLOATS),
        _ => return wrong(SET_VARIABLES),
    };
    Ok((kind, length, true))
}
