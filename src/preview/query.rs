//! The fields of a page's request. They are read as data, and never evaluated.

use std::str::FromStr;

use frond::{Error, ErrorKind};

use super::Result;

pub struct Query(pub Vec<(String, String)>);

impl Query {
    pub fn field(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    pub fn has(&self, name: &str) -> bool {
        self.field(name).is_some()
    }

    pub fn parsed<T: FromStr<Err: ToString>>(&self, name: &str) -> Result<Option<T>> {
        self.field(name).map(|text| text.parse().map_err(|cause| refused(name, cause))).transpose()
    }

    /// It is empty if there is no such field.
    pub fn list<T: FromStr<Err: ToString>>(&self, name: &str, separator: char) -> Result<Vec<T>> {
        let items = self.field(name).into_iter().flat_map(|text| text.split(separator));
        items.map(|item| item.parse().map_err(|cause| refused(name, cause))).collect()
    }

    pub fn numbers<const N: usize>(&self, name: &str) -> Result<Option<[f64; N]>> {
        let numbers = self.has(name).then_some(self.list(name, ',')?);
        numbers
            .map(|numbers| numbers.try_into().map_err(|_| refused(name, format!("expected {N} numbers"))))
            .transpose()
    }
}

fn refused(name: &str, cause: impl ToString) -> Error {
    Error::new(ErrorKind::Usage, format!("{name}: {}", cause.to_string()))
}
