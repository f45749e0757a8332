//! The code that a check is about.

use super::Session;
use leptos::prelude::*;
use lockstep_engine::base::diagnostic::Span;
use lockstep_engine::syntax::parse;

impl Session {
    /// Scrolls the editor to the object, client or system that the selected check is about.
    pub fn show_subject(self) {
        if let Some(span) = untrack(|| self.subject()) {
            self.editor.scroll_to(span);
        }
    }

    /// The first declaration that the claim names.
    fn subject(self) -> Option<Span> {
        let compiled = self.checking.compiled.get()?;
        // Without its title.
        let check = compiled.outline.checks.get(self.selected.get())?.span.text(&compiled.source);
        let claim = check.split_once("\":").map_or(check, |(_, claim)| claim);
        let (file, _) = parse(&self.text.get());
        let objects = file.objects.iter().map(|object| (&object.name, object.span));
        let clients = file.clients.iter().map(|client| (&client.name, client.span));
        let systems = file.systems.iter().map(|system| (&system.name, system.span));
        let histories = file.histories.iter().map(|history| (&history.name, history.span));
        let declared: Vec<_> = objects.chain(clients).chain(systems).chain(histories).collect();
        let mut words = claim.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words.find_map(|word| declared.iter().find(|(name, _)| name.text == word)).map(|(_, span)| *span)
    }
}
