//! Punctual lights, and the environment that IBL is taken from.

pub(crate) mod environment;
pub(crate) mod light;
