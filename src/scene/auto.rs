//! Values that may be left to the probe.

/// A value that the probe finds unless the user gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Auto<T> {
    #[default]
    Open,
    /// Found for this view, and to be found again for another.
    Found(T),
    Given(T),
}

impl<T: Copy> Auto<T> {
    pub fn value(self) -> Option<T> {
        match self {
            Self::Open => None,
            Self::Found(value) | Self::Given(value) => Some(value),
        }
    }

    pub fn is_given(self) -> bool {
        matches!(self, Self::Given(_))
    }

    pub fn reopen(&mut self) {
        if !self.is_given() {
            *self = Self::Open;
        }
    }

    /// The value, which `find` supplies if there is none yet.
    pub fn settle(&mut self, find: impl FnOnce() -> T) -> T {
        self.value().unwrap_or_else(|| {
            let value = find();
            *self = Self::Found(value);
            value
        })
    }
}
