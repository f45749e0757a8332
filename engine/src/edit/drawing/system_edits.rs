//! Edits to the lines of one `lts`.

use super::edit::{EditError, SystemEdit};
use super::rewriter::Rewriter;
use super::spell;
use crate::base::diagnostic::Span;
use crate::compile::is_always_hidden;
use crate::syntax::ast::{Drawn, DrawnLine, DrawnLineKind, Name};
use crate::syntax::token::Kind;
use rustc_hash::{FxHashMap, FxHashSet};

/// The kinds of line, in the order in which new ones are placed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Init,
    Hide,
    State,
    Arrow,
}

fn section(line: &DrawnLine) -> Section {
    match line.kind {
        DrawnLineKind::Init(_) => Section::Init,
        DrawnLineKind::Hide(_) => Section::Hide,
        DrawnLineKind::State { .. } => Section::State,
        DrawnLineKind::Arrow { .. } => Section::Arrow,
    }
}

fn states(line: &DrawnLine) -> impl Iterator<Item = &Name> {
    let (first, second) = match &line.kind {
        DrawnLineKind::Init(name) | DrawnLineKind::State { name, .. } => (Some(name), None),
        DrawnLineKind::Arrow { from, to, .. } => (Some(from), Some(to)),
        DrawnLineKind::Hide(_) => (None, None),
    };
    first.into_iter().chain(second)
}

fn spelled(text: &str) -> Result<String, EditError> {
    if text.is_empty() { Err(EditError::Empty) } else { Ok(spell(text)) }
}

fn state_line(name: &str, position: Option<(i32, i32)>) -> String {
    format!("state {}{}", spell(name), position.map(at).unwrap_or_default())
}

fn at((x, y): (i32, i32)) -> String {
    format!(" at ({x}, {y})")
}

pub(super) struct SystemEditor<'a, 's> {
    drawn: &'a Drawn,
    text: &'a mut Rewriter<'s>,
    states: FxHashSet<&'a str>,
    /// The lines that are being removed, by their spans.
    removed: FxHashSet<Span>,
    added: Vec<(Section, String)>,
}

impl<'a, 's> SystemEditor<'a, 's> {
    pub(super) fn new(drawn: &'a Drawn, text: &'a mut Rewriter<'s>) -> Self {
        let states = drawn.lines.iter().flat_map(states).map(|name| &*name.text).collect();
        SystemEditor { drawn, text, states, removed: FxHashSet::default(), added: Vec::new() }
    }

    pub(super) fn carry_out(mut self, edit: &SystemEdit) -> Result<(), EditError> {
        match edit {
            SystemEdit::AddState { name, position } => {
                let written = self.new_state(name)?;
                if self.lines(Section::Init).next().is_none() {
                    self.added.push((Section::Init, format!("init {written}")));
                }
                self.added.push((Section::State, state_line(name, *position)));
            }
            SystemEdit::MoveState { name, position } => self.set_positions(&[(name.clone(), *position)])?,
            SystemEdit::SetPositions(positions) => self.set_positions(positions)?,
            SystemEdit::RenameState { name, to } => {
                self.known_state(name)?;
                let written = if name == to { return Ok(()) } else { self.new_state(to)? };
                let mentions = self.drawn.lines.iter().flat_map(states).filter(|mention| mention.text == *name);
                mentions.for_each(|mention| self.text.replace(mention.span, &written));
            }
            SystemEdit::DeleteState { name } => self.delete_state(name)?,
            SystemEdit::SetInitial { name } => {
                self.known_state(name)?;
                self.set_initial(name);
                self.keep_states(|line| section(line) == Section::Init, name);
            }
            SystemEdit::AddArrow { from, label, to } => {
                let line = format!("{} -{}-> {}", self.known_state(from)?, spelled(label)?, self.known_state(to)?);
                self.added.push((Section::Arrow, line));
            }
            SystemEdit::RelabelArrow { index, label } => {
                if let DrawnLineKind::Arrow { label: old, .. } = &self.arrow(*index)?.kind
                    && old.text != *label
                {
                    self.text.replace(old.span, &spelled(label)?);
                }
            }
            SystemEdit::DeleteArrow { index } => {
                let arrow = self.arrow(*index)?;
                self.remove(arrow);
                self.keep_states(|line| line.span == arrow.span, "");
            }
            SystemEdit::SetHidden { label, hidden: true } => self.hide(label)?,
            SystemEdit::SetHidden { label, hidden: false } => self.unhide(label)?,
        }
        self.insert_added_lines();
        Ok(())
    }

    fn lines(&self, wanted: Section) -> impl Iterator<Item = &'a DrawnLine> + use<'a> {
        self.drawn.lines.iter().filter(move |line| section(line) == wanted)
    }

    fn arrow(&self, index: usize) -> Result<&'a DrawnLine, EditError> {
        self.lines(Section::Arrow).nth(index).ok_or(EditError::NoSuchArrow)
    }

    /// How a state that must exist is written.
    fn known_state(&self, name: &str) -> Result<String, EditError> {
        if self.states.contains(name) { Ok(spell(name)) } else { Err(EditError::NoSuchState(name.to_owned())) }
    }

    /// How a state that must not exist yet is written.
    fn new_state(&self, name: &str) -> Result<String, EditError> {
        if self.states.contains(name) { Err(EditError::NameTaken(name.to_owned())) } else { spelled(name) }
    }

    fn remove(&mut self, line: &DrawnLine) {
        self.removed.insert(line.span);
        self.text.remove_line(line.span);
    }

    /// Declares each state that only the lines that are `going` mention, so that it does not go with them.
    fn keep_states(&mut self, going: impl Fn(&DrawnLine) -> bool, except: &str) {
        let (gone, staying): (Vec<_>, Vec<_>) = self.drawn.lines.iter().partition(|line| going(line));
        let mut mentioned: FxHashSet<_> = staying.into_iter().flat_map(states).map(|name| &*name.text).collect();
        for name in gone.into_iter().flat_map(states).filter(|name| name.text != except && mentioned.insert(&name.text))
        {
            self.added.push((Section::State, state_line(&name.text, None)));
        }
    }

    fn set_initial(&mut self, name: &str) {
        let mut inits = self.lines(Section::Init);
        match inits.next().and_then(|line| states(line).next()) {
            Some(old) if old.text == name => {}
            Some(old) => self.text.replace(old.span, &spell(name)),
            None => self.added.push((Section::Init, format!("init {}", spell(name)))),
        }
        inits.for_each(|extra| self.remove(extra));
    }

    fn delete_state(&mut self, name: &str) -> Result<(), EditError> {
        self.known_state(name)?;
        let mentions = |line: &DrawnLine| states(line).any(|state| state.text == name);
        let successor = self.drawn.lines.iter().flat_map(states).find(|state| state.text != name);
        let mut init = self.lines(Section::Init).next().filter(|line| mentions(line)).zip(successor);
        for line in self.drawn.lines.iter().filter(|line| mentions(line)) {
            match (init.take_if(|(init, _)| init.span == line.span), states(line).next()) {
                (Some((_, successor)), Some(old)) => self.text.replace(old.span, &spell(&successor.text)),
                _ => self.remove(line),
            }
        }
        self.keep_states(mentions, name);
        Ok(())
    }

    fn set_positions(&mut self, positions: &[(String, (i32, i32))]) -> Result<(), EditError> {
        // The line that gives a state its position: the last that has one, or else the last that could.
        let mut declarations: FxHashMap<&str, (&DrawnLine, bool)> = FxHashMap::default();
        for line in self.lines(Section::State) {
            if let DrawnLineKind::State { name, position } = &line.kind
                && (position.is_some() || declarations.get(&*name.text).is_none_or(|(_, placed)| !placed))
            {
                declarations.insert(&name.text, (line, position.is_some()));
            }
        }
        let mut latest: FxHashMap<_, _> = positions.iter().map(|(name, position)| (name, *position)).collect();
        for (name, position) in positions.iter().filter_map(|(name, _)| latest.remove_entry(name)) {
            self.known_state(name)?;
            match declarations.get(name.as_str()) {
                Some((line, true)) => self.replace_coordinates(line, position),
                Some((line, false)) => self.text.insert(line.span.end, at(position)),
                None => self.added.push((Section::State, state_line(name, Some(position)))),
            }
        }
        Ok(())
    }

    fn replace_coordinates(&mut self, line: &DrawnLine, (x, y): (i32, i32)) {
        let tokens = self.text.tokens_from(line.span.start).iter().take_while(|token| token.span.end < line.span.end);
        let inside: Vec<_> = tokens.skip_while(|token| token.kind != Kind::OpenParen).skip(1).copied().collect();
        for (tokens, coordinate) in inside.split(|token| token.kind == Kind::Comma).zip([x, y]) {
            if let Some(span) = tokens.iter().map(|token| token.span).reduce(Span::to) {
                self.text.replace_keeping_comments(span, &coordinate.to_string());
            }
        }
    }

    fn hide_lines(&self) -> impl Iterator<Item = (&'a DrawnLine, &'a [Name])> + use<'a> {
        self.drawn.lines.iter().filter_map(|line| match &line.kind {
            DrawnLineKind::Hide(labels) => Some((line, &labels[..])),
            _ => None,
        })
    }

    fn hide(&mut self, label: &str) -> Result<(), EditError> {
        let written = spelled(label)?;
        if is_always_hidden(label) || self.hide_lines().flat_map(|(_, labels)| labels).any(|name| name.text == label) {
            return Ok(());
        }
        match self.hide_lines().last() {
            Some((line, _)) => self.text.insert(line.span.end, format!(", {written}")),
            None => self.added.push((Section::Hide, format!("hide {written}"))),
        }
        Ok(())
    }

    fn unhide(&mut self, label: &str) -> Result<(), EditError> {
        if is_always_hidden(label) {
            return Err(EditError::AlwaysHidden(label.to_owned()));
        }
        for (line, labels) in self.hide_lines() {
            // The labels that stay move up, so that `hide` is never left alone on its line.
            let kept: Vec<_> = labels.iter().filter(|name| name.text != label).collect();
            for (place, name) in labels.iter().zip(&kept) {
                self.text.replace(place.span, self.text.written(name.span));
            }
            match labels[..kept.len()].last() {
                Some(last) => self.text.remove(Span { start: last.span.end, end: line.span.end }),
                None => self.remove(line),
            }
        }
        Ok(())
    }

    /// Puts each new line after the last of its kind, or else where its kind comes in the usual order.
    fn insert_added_lines(self) {
        let Some(brace) = self.text.tokens_from(self.drawn.name.span.end).first().map(|token| token.span) else {
            return;
        };
        let staying: Vec<_> = self.drawn.lines.iter().filter(|line| !self.removed.contains(&line.span)).collect();
        let anchor = |wanted: Section| {
            let last_alike = staying.iter().rfind(|line| section(line) == wanted);
            last_alike.or_else(|| staying.iter().take_while(|line| section(line) < wanted).last()).map(|line| line.span)
        };
        let anchors = [Section::Init, Section::Hide, Section::State, Section::Arrow].map(anchor);
        let sibling = self.drawn.lines.first().map(|line| line.span);
        for group in self.added.chunk_by(|a, b| anchors[a.0 as usize] == anchors[b.0 as usize]) {
            let lines: Vec<_> = group.iter().map(|(_, line)| line.clone()).collect();
            let anchor = anchors[group[0].0 as usize];
            self.text.insert_lines(anchor.unwrap_or(brace), anchor.or(sibling), &lines);
        }
    }
}
