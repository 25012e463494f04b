use super::dynamics::{POSITIVE, UNSIGNED};
use super::{Anchor, Dynamics};
use crate::geometry::Mesh;
use crate::scene::error::check_range;
use crate::scene::{Handle, Material, Node};

/// How a cloth's links are made to hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClothSolver {
    /// Extended position-based dynamics, which is stable at any stiffness.
    #[default]
    Xpbd,
    /// Damped springs and semi-implicit Euler. Stiffer springs take more substeps.
    MassSpring,
}

/// What a [`Pin`] holds its vertex to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Hold {
    /// Its place in the mesh, which follows the cloth's anchor.
    InPlace,
    /// Its place at the start, which follows this node from where that is when the pin is added.
    Following(Handle<Node>),
    /// This anchor's origin.
    At(Anchor),
}

/// A vertex that is held.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pin {
    /// An index into the mesh's positions.
    pub vertex: u32,
    /// What it is held to.
    pub hold: Hold,
}

impl Pin {
    /// Holds `vertex`.
    pub fn new(vertex: u32, hold: Hold) -> Self {
        Self { vertex, hold }
    }
}

/// A triangle mesh that hangs, folds and flutters. It is drawn from both sides.
///
/// Changing `mesh` starts it anew. All else, the pins too, can change while it runs.
///
/// ```
/// # use ashlar::{Material, Scene, shapes, simulation::*};
/// let mut scene = Scene::new();
/// let (sheet, linen) = (scene.add(shapes::grid([1.0, 1.0], [20, 20])), scene.add(Material::matte([0.8; 3])));
/// scene.add(Cloth::new(sheet, linen).at([0.0, 2.0, 0.0]).with_pins([0, 20]));
/// scene.physics_mut().wind = [0.0, 0.0, 3.0];
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cloth {
    /// Shown in errors.
    pub name: String,
    /// Where the mesh starts.
    pub anchor: Anchor,
    /// Its shape at rest. Vertices with one position move as one, so seams stay shut.
    pub mesh: Handle<Mesh>,
    /// The surface.
    pub material: Handle<Material>,
    /// How its links are made to hold.
    pub solver: ClothSolver,
    /// In kilograms a square metre.
    pub density: f32,
    /// Of the links along its edges, in newtons a metre.
    pub stretch_stiffness: f32,
    /// Of the links across its quads.
    pub shear_stiffness: f32,
    /// Of the links that skip a vertex.
    pub bend_stiffness: f32,
    /// The drag coefficient of the surface where air meets it squarely.
    pub air_resistance: f32,
    /// How far its layers stay apart. It stays a quarter as far from colliders. The default is the
    /// mean length of its edges, and much less lets vertices slip between others.
    pub thickness: Option<f32>,
    /// Whether it collides with itself.
    pub self_collision: bool,
    /// The vertices that are held.
    pub pins: Vec<Pin>,
    /// How it answers forces and colliders. It never bounces.
    pub dynamics: Dynamics,
}

impl Cloth {
    /// A light cotton that starts in the shape of `mesh`.
    pub fn new(mesh: Handle<Mesh>, material: Handle<Material>) -> Self {
        Self {
            name: String::new(),
            anchor: Anchor::default(),
            mesh,
            material,
            solver: ClothSolver::Xpbd,
            density: 0.2,
            stretch_stiffness: 2000.0,
            shear_stiffness: 10.0,
            bend_stiffness: 5.0,
            air_resistance: 1.2,
            thickness: None,
            self_collision: true,
            pins: Vec::new(),
            dynamics: Dynamics { drag: 0.6, ..Dynamics::default() },
        }
    }

    /// Holds these vertices [in place](Hold::InPlace).
    #[must_use]
    pub fn with_pins(mut self, vertices: impl IntoIterator<Item = u32>) -> Self {
        self.pins.extend(vertices.into_iter().map(|vertex| Pin { vertex, hold: Hold::InPlace }));
        self
    }

    /// Sets the solver.
    #[must_use]
    pub fn with_solver(self, solver: ClothSolver) -> Self {
        Self { solver, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        check_range("density", &[self.density], 1e-6..=1e6)?;
        check_range("stretch_stiffness", &[self.stretch_stiffness], POSITIVE)?;
        check_range("shear_stiffness", &[self.shear_stiffness], UNSIGNED)?;
        check_range("bend_stiffness", &[self.bend_stiffness], UNSIGNED)?;
        check_range("air_resistance", &[self.air_resistance], 0.0..=1e3)?;
        check_range("thickness", self.thickness.as_slice(), POSITIVE)?;
        self.dynamics.check()
    }
}
