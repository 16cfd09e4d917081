//! The library as its users see it. One program, because each would compile the generic code again.

mod accuracy;
mod common;
