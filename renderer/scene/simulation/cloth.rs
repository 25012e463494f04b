use super::dynamics::{POSITIVE, UNSIGNED};
use super::{Anchor, Dynamics};
use crate::geometry::Mesh;
use crate::scene::error::check_range;
use crate::scene::{Handle, Material, Node};

/// The solver of a cloth's distance constraints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClothSolver {
    /// Extended position-based dynamics (XPBD), which is stable at any stiffness.
    #[default]
    Xpbd,
    /// Damped springs and semi-implicit Euler. Stiffer springs take more substeps.
    MassSpring,
}

/// The target that a [`Pin`] holds its vertex to.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Hold {
    /// The vertex keeps its rest position, which follows the cloth's anchor.
    InPlace,
    /// The vertex is attached to this node, at the offset that its starting position has from the node when the pin
    /// is added.
    Following(Handle<Node>),
    /// The vertex is held at this anchor's origin.
    At(Anchor),
}

/// A pin constraint, which makes one vertex kinematic.
#[doc(alias = "attachment")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pin {
    /// An index into the mesh's positions.
    pub vertex: u32,
    /// The pin's target.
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
/// Changing `mesh` restarts it. Everything else, including the pins, can change while it runs.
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
    /// The name that errors show.
    pub name: String,
    /// Where the mesh starts.
    pub anchor: Anchor,
    /// The rest shape. Vertices at one position are welded into one particle, so seams stay shut.
    pub mesh: Handle<Mesh>,
    /// The material that it is drawn with.
    pub material: Handle<Material>,
    /// The solver of its constraints.
    pub solver: ClothSolver,
    /// The areal density, in kg/m².
    pub density: f32,
    /// The stiffness of the stretch constraints along its edges, in N/m.
    pub stretch_stiffness: f32,
    /// The stiffness of the shear constraints across its quads, in N/m.
    pub shear_stiffness: f32,
    /// The stiffness of the bend constraints, which skip a vertex, in N/m.
    pub bend_stiffness: f32,
    /// The drag coefficient of the surface where air meets it squarely.
    pub air_resistance: f32,
    /// The distance that self-collision keeps between its folds. It stays a quarter as far from colliders. The
    /// default is the mean length of its edges, and much less lets vertices slip between others.
    pub thickness: Option<f32>,
    /// Whether it collides with itself.
    pub self_collision: bool,
    /// The vertices that are held.
    pub pins: Vec<Pin>,
    /// How it responds to forces and colliders. It never bounces.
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
