//! Which states of an unreduced system allow which branches of a tree.

use crate::base::storage::{Keys, NONE, Tracked, pack, unpack};
use crate::check::refine::Divergence;
use crate::check::refine::Tree;
use crate::machine::lts::{Context, HIDDEN, Lts, Searched, edges_of};

#[derive(Default)]
pub(crate) struct Allowance {
    questions: Keys,
    allowed: Tracked<bool>,
    pub divergence: Divergence,
}

/// Ways in which a question comes out true: each once all its premises have.
#[derive(Default)]
struct Rules {
    /// The question, and how many premises are still open.
    rules: Tracked<(u32, u32)>,
    /// For each question the latest entry of `uses`, which holds a rule and the entry before.
    latest_use: Tracked<u32>,
    uses: Tracked<(u32, u32)>,
    proven: Tracked<u32>,
}

impl Allowance {
    /// Decides the tree's roots at `state`, and all that they depend on.
    pub fn new(system: &mut dyn Lts, cx: &mut Context, tree: &Tree, state: u32) -> Searched<Allowance> {
        let (mut whole, mut rules) = (Allowance::default(), Rules::default());
        for root in &tree.roots {
            whole.questions.intern(pack(state, *root));
        }
        let mut question = 0;
        while question < whole.questions.count() {
            let (state, number) = unpack(whole.questions.get(question));
            let branch = tree.branch(number);
            if branch.action.is_none() {
                if whole.divergence.diverges(system, cx, state)? {
                    rules.proven.push(question);
                }
            } else {
                for edge in edges_of(system, cx, state)? {
                    if edge.label == HIDDEN || cx.labels.action(edge.label) == branch.action {
                        let next = if edge.label == HIDDEN { &[number][..] } else { &branch.then };
                        rules.add(question, next.iter().map(|next| whole.questions.intern(pack(edge.target, *next))));
                    }
                }
            }
            question += 1;
        }
        whole.allowed = rules.conclude(question as usize);
        Ok(whole)
    }

    pub fn allows(&self, state: u32, branch: u32) -> bool {
        self.questions.find(pack(state, branch)).is_some_and(|question| self.allowed[question as usize])
    }

    pub fn allows_all(&self, state: u32, branches: &[u32]) -> bool {
        branches.iter().all(|branch| self.allows(state, *branch))
    }
}

impl Rules {
    fn add(&mut self, question: u32, premises: impl ExactSizeIterator<Item = u32>) {
        if premises.len() == 0 {
            return self.proven.push(question);
        }
        self.rules.push((question, premises.len() as u32));
        for premise in premises {
            let earlier = std::mem::replace(self.latest_use.entry(premise, NONE), self.uses.count());
            self.uses.push((self.rules.count() - 1, earlier));
        }
    }

    fn conclude(mut self, questions: usize) -> Tracked<bool> {
        let mut holds = Tracked::filled(questions, false);
        while let Some(question) = self.proven.pop() {
            if std::mem::replace(&mut holds[question as usize], true) {
                continue;
            }
            let mut link = *self.latest_use.entry(question, NONE);
            while let Some(&(rule, earlier)) = self.uses.get(link as usize) {
                let (conclusion, open) = &mut self.rules[rule as usize];
                *open -= 1;
                if *open == 0 {
                    self.proven.push(*conclusion);
                }
                link = earlier;
            }
        }
        holds
    }
}
