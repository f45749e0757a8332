//! Watch expressions.

use super::program::{diagnostic_of, unmetered};
use super::{Run, Shown, State};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::check::run::Inspector;
use crate::compile::{Formula, FormulaScope, Globals};
use crate::machine::value::{Value, Values};
use crate::syntax::{self, ast};

pub(super) fn evaluate(run: &Run, text: &str, thread: Option<usize>) -> Result<Shown, Diagnostic> {
    let (expression, faults) = syntax::parse_expression(text);
    if let Some(fault) = faults.into_iter().next() {
        return Err(fault);
    }
    let values = &mut *run.values.borrow_mut();
    let (names, arguments): (Vec<String>, Vec<Value>) = bindings(&run.state, values, text, thread).into_iter().unzip();
    let program = if let State::Program(program) = &run.state { Some(program) } else { None };
    let shapes = program.map_or(&[][..], |run| &run.subject.program.shapes);
    let scope = FormulaScope { parameters: &names, shapes, has_me: thread.is_some(), run_fields: None };
    let nothing = ast::SourceFile::default();
    let mut globals = Globals::new(text, &nothing, values, run.model.constant_table().clone());
    let Some(formula) = Formula::compile(&mut globals, &expression, scope) else {
        return Err(globals
            .diagnostics
            .into_iter()
            .next()
            .unwrap_or_else(|| Diagnostic::error(Span::default(), "this has no value")));
    };
    let memory = program.map_or(&[][..], |run| &run.world.memory);
    let value =
        unmetered(|meter| formula.evaluate(&arguments, memory, thread, values, meter)).map_err(diagnostic_of)?;
    Ok(match program {
        Some(run) => Inspector::new(&run.subject, memory, values).show(value),
        None => Shown { text: values.print(value), nodes: Vec::new() },
    })
}

/// What `text` may name. Of two with one name, the later counts.
fn bindings(state: &State, values: &mut Values, text: &str, thread: Option<usize>) -> Vec<(String, Value)> {
    let run = match state {
        State::Program(run) => run,
        State::Drawn(run) => return vec![("state".to_owned(), values.atom(&syntax::quote(&run.named_state().1)))],
    };
    let inspector = Inspector::new(&run.subject, &run.world.memory, values);
    let mut variables = Vec::new();
    for (number, words) in run.world.threads.iter().enumerate() {
        let own = inspector
            .locals(words)
            .into_iter()
            .chain(inspector.frames(words, true).into_iter().flat_map(|(_, variables)| variables));
        for (name, value) in own {
            variables.push((format!("T{number}.{name}"), value));
            variables.extend((thread == Some(number)).then_some((name, value)));
        }
    }
    let mut shared = inspector.shared_values();
    // A client's variables hide its object's.
    shared.reverse();
    let is_crowded = shared.len() + variables.len() > crate::base::limits::MAX_VARIABLES / 2;
    let is_wanted = |name: &String| !is_crowded || text.contains(name.as_str());
    let shared = shared.into_iter().filter(|(name, ..)| is_wanted(name));
    let shared = shared.filter_map(|(name, cells, declared)| Some((name, declared.value(&cells, values).ok()?)));
    shared.chain(variables.into_iter().filter(|(name, _)| is_wanted(name))).collect()
}
