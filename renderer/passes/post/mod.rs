//! Post-processing, from the MSAA resolve to the encoding for the display.

pub(crate) mod auto_exposure;
pub(crate) mod bloom;
pub(crate) mod composite;
pub(crate) mod depth_of_field;
pub(crate) mod display;
pub(crate) mod fxaa;
pub(crate) mod resolve;
pub(crate) mod taa;
pub(crate) mod tonemap;
