//! Growth with queries. After each step a turtle that draws nothing walks the word, and tells each `?P` and `?H`
//! where it stands. Each `?E` is left to the caller.

use super::alphabet::Query;
use super::{Drawing, Growth, Settings};
use crate::error::Result;
use crate::limits::Budget;
use crate::turtle::{State, Turtle};

pub struct QueryPass {
    pub growth: Growth,
    settings: Settings,
    start: Turtle,
    /// The modules that still wait for the environment, last first, and the turtle at each.
    waiting: Vec<(usize, State)>,
    is_walked: bool,
}

impl QueryPass {
    pub fn new(growth: Growth, settings: &Settings, start: Turtle) -> Self {
        let settings = Settings { commands: Vec::new(), outline: None, ..settings.clone() };
        Self { growth, settings, start, waiting: Vec::new(), is_walked: false }
    }

    /// Grows up to the next question for the environment: the turtle there, and the module's parameters.
    pub fn question(&mut self, budget: &Budget) -> Result<Option<(&State, &[f64])>> {
        while self.waiting.is_empty() {
            if std::mem::replace(&mut self.is_walked, true) && !self.growth.step(budget)? {
                return Ok(None);
            }
            if self.growth.system.has_queries() {
                self.walk_word(budget)?;
            }
        }
        Ok(self.waiting.last().map(|(index, state)| (state, self.growth.word.parameters_of(*index))))
    }

    /// The numbers overwrite the module's first parameters.
    pub fn answer(&mut self, numbers: &[f64]) {
        if let Some((index, _)) = self.waiting.pop() {
            self.growth.word.set_parameters(index, numbers);
        }
    }

    fn walk_word(&mut self, budget: &Budget) -> Result<()> {
        let (system, mut turtle) = (self.growth.system.clone(), self.start.clone());
        turtle.set_budget(budget.clone());
        turtle.local_state_mut().down = false;
        let word = std::mem::take(&mut self.growth.word);
        let mut walk = Drawing::of_word(&system, word, self.settings.clone(), &mut turtle);
        let mut told = Vec::new();
        while let Some((index, query)) = walk.next_query(&mut turtle)? {
            match query {
                Query::Position => told.push((index, turtle.world_state().pose.position)),
                Query::Heading => told.push((index, turtle.world_state().pose.heading())),
                Query::Environment => {
                    let mut state = turtle.local_state().clone();
                    state.down = self.start.local_state().down;
                    self.waiting.push((index, state));
                }
            }
        }
        self.waiting.reverse();
        self.growth.word = walk.into_word();
        for (index, vector) in told {
            self.growth.word.set_parameters(index, &(vector + 0.0).to_array());
        }
        Ok(())
    }
}
