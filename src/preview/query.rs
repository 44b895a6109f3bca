//! The fields of a page's request. They are read as data, and never evaluated.

use std::str::FromStr;

use crate::error::{Error, Result};

pub struct Query(pub Vec<(String, String)>);

impl Query {
    pub fn field(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.field(name).is_some()
    }

    pub fn parsed<T: FromStr<Err: ToString>>(&self, name: &str) -> Result<Option<T>> {
        let refused = |cause: T::Err| Error::usage(format!("{name}: {}", cause.to_string()));
        self.field(name).map(|text| text.parse().map_err(refused)).transpose()
    }
}
