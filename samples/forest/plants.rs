//! A low-polygon tree, and a tuft of grass on a card.

use std::f32::consts::TAU;

use ashlar::{
    Alpha, Handle, Map, MapSlot, Material, Mesh, Result, Sampler, Scene, Texture, Wrap, color, noise, shapes,
};

use crate::support::paint::{mix, opaque};

/// The tree is a metre tall: a trunk, and tiers of branches whose ragged rims are paler than their centres.
pub fn conifer() -> Result<Mesh> {
    let mut mesh = Mesh::default();
    let mut add_cone = |sides: u32, [hem, tip]: [f32; 2], radius: f32, raggedness: f32, colors: [[f32; 3]; 2]| {
        let first = mesh.positions.len() as u32;
        mesh.positions.push([0.0, tip, 0.0]);
        mesh.colors.push(opaque(colors[0]));
        for side in 0..sides {
            let notch = raggedness * ((side % 2) as f32 + 0.5 * noise::random(side, first));
            let (sine, cosine) = (TAU * side as f32 / sides as f32 + first as f32).sin_cos();
            mesh.positions.push([
                radius * (1.0 - notch) * sine,
                hem + 0.4 * notch * (tip - hem),
                radius * (1.0 - notch) * cosine,
            ]);
            mesh.colors.push(opaque(colors[1].map(|channel| channel * (1.0 - notch))));
            mesh.indices.extend([first, first + 1 + side, first + 1 + (side + 1) % sides]);
        }
    };
    add_cone(3, [-0.05, 0.6], 0.028, 0.0, [[0.5, 0.14, 0.15]; 2]);
    for tier in 0..5 {
        let up = tier as f32 / 4.0;
        add_cone(
            10 - 2 * (tier / 2),
            [0.1 + 0.66 * up, 0.46 + 0.54 * up],
            0.27 - 0.18 * up,
            0.33,
            [[0.45 + 0.4 * up; 3], [1.0; 3]],
        );
    }
    mesh.compute_smooth_normals()?;
    Ok(mesh)
}

/// The card stands on its origin. Its normals point up, so it is lit like the ground whichever way it faces.
pub fn card() -> Mesh {
    let mut card = shapes::quad([1.0; 2]);
    card.positions.iter_mut().for_each(|position| position[1] += 0.45);
    card.normals.fill([0.0, 1.0, 0.0]);
    card
}

/// The texture shows blades that fan out from the root, some with a flower of this colour on top.
pub fn grass(scene: &mut Scene, petals: Option<[f32; 3]>) -> Handle<Material> {
    let [root, tip] = [0x3c5a1c, 0xb4c455].map(color::hex);
    let blades = scene.add(Texture::from_color_fn([256, 256], |[u, v]| {
        let (x, y) = (u - 0.5, 1.0 - v);
        let mut texel = [root, tip].map(opaque)[usize::from(y > 0.5)];
        texel[3] = 0.0;
        for blade in 0..22 {
            let [lean, length, shade] = [0, 1, 2].map(|seed| noise::random(blade, seed));
            let (lean, length) = (lean - 0.5, 0.45 + 0.48 * length);
            let along = y / length;
            if along < 1.0 && (x - lean * (0.4 + 0.5 * along * along)).abs() < 0.014 * (1.1 - along * along) {
                texel = opaque(mix(root, tip, y * (0.6 + 0.6 * shade)));
            }
            if let Some(petals) =
                petals.filter(|_| blade % 4 == 1 && (x - 0.9 * lean).hypot(1.4 * (y - length)) < 0.035)
            {
                return opaque(petals);
            }
        }
        texel
    }));
    let blades = Map::from(blades).with_sampler(Sampler::default().with_wrap(Wrap::Clamp));
    scene.add(Material::matte([1.0; 3]).with_map(MapSlot::BaseColor, blades).with_alpha(Alpha::Mask(0.5)))
}
