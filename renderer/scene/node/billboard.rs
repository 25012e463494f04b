use nalgebra::{Matrix3, Vector3};

use crate::math::{Affine, Bounds};
use crate::scene::Camera;

/// How a node's parts turn their +Z to the camera. They keep their place and their scale.
///
/// ```
/// # use ashlar::{Alpha, Billboard, Material, Node, Scene, shapes};
/// let mut scene = Scene::new();
/// let card = scene.add(shapes::quad([0.5, 1.0]));
/// let leaves = scene.add(Material::default().with_alpha(Alpha::Mask(0.5)));
/// scene.add(Node::mesh(card, leaves).with_billboard(Billboard::Upright));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Billboard {
    /// Screen-aligned: the parts lie in the image plane, like labels.
    #[doc(alias("screen-aligned", "spherical"))]
    Facing,
    /// Cylindrical: the parts turn about their own Y axis alone, like trees.
    #[doc(alias("cylindrical", "axial"))]
    Upright,
}

impl Billboard {
    /// Returns `world` turned towards `camera`, as `billboard.glsl` computes it.
    pub(crate) fn turned(self, world: &Affine, camera: &Camera) -> Affine {
        let picture = camera.orientation().to_rotation_matrix().into_inner();
        let axes = match self {
            Self::Facing => picture,
            Self::Upright => {
                let is_parallel = camera.projection.is_orthographic();
                let to_eye = if is_parallel {
                    picture * Vector3::z()
                } else {
                    Vector3::from(camera.position) - world.translation
                };
                let up = world.linear.column(1).try_normalize(0.0).unwrap_or(Vector3::y());
                let right = up.cross(&to_eye).try_normalize(0.0).unwrap_or(picture * Vector3::x());
                Matrix3::from_columns(&[right, up, right.cross(&up)])
            }
        };
        let scale = Vector3::from_fn(|axis, _| world.linear.column(axis).norm());
        Affine { linear: axes * Matrix3::from_diagonal(&scale), ..*world }
    }

    /// Returns world bounds that hold `local` at `world`, whichever way it turns.
    pub(crate) fn bounds(self, local: &Bounds, world: &Affine) -> Bounds {
        let farthest = Vector3::from(local.min).abs().sup(&Vector3::from(local.max).abs());
        let reach = Vector3::from_fn(|axis, _| farthest[axis] * world.linear.column(axis).norm());
        let (heights, radius) = match self {
            Self::Facing => ([0.0; 2], reach.norm()),
            Self::Upright => ([local.min[1], local.max[1]], reach.xz().norm()),
        };
        Bounds::around(heights.map(|height| world.apply(Vector3::y() * height).into())).grown(radius)
    }
}
