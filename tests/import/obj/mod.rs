mod geometry;
mod materials;
mod spellings;
mod written;

use crate::{Folder, Loaded};

/// A square that faces +Z, with the material `paint`.
const SQUARE: &str = "mtllib shape.mtl
v 0.0 0.0 0.0
v 1.5 0.0 0.0
v 1.5 1.5 0.0
v 0.0 1.5 0.0
vt 0.0 0.0
vt 1.0 0.0
vt 1.0 1.0
vt 0.0 1.0
vn 0.0 0.0 1.0
usemtl paint
f 1/1/1 2/2/1 3/3/1
f 1/1/1 3/3/1 4/4/1
";

fn load(obj: &str) -> Loaded {
    Folder::new().write("shape.obj", obj).load("shape.obj")
}

/// The square, with `statements` as its material.
fn painted(folder: &Folder, statements: &str) -> Loaded {
    folder.write("shape.obj", SQUARE).write("shape.mtl", format!("newmtl paint\n{statements}")).load("shape.obj")
}
