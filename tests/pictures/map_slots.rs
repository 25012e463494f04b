//! Each map slot reads its own texture, UV set and UV transform, in glTF's channels and colour space.
//!
//! A material with a map in every slot is compared with one that has the same values as factors.

use ashlar::{
    Alpha, AntiAliasing, Camera, Canvas, CanvasFormat, Environment, Filter, Gpu, Handle, Image, Light, Map, MapSlot,
    MapSlot::*, Material, Mesh, Node, Parallax, PathTracing, Scene, Shadows, Texture, Transform, UvTransform, shapes,
};
use nalgebra::Vector3;

use crate::support::*;

/// Each slot of a physical material, and the channels that glTF has it read. `Height` has a test of its own.
const CHANNELS: [(MapSlot, &str); 20] = [
    (BaseColor, "rgba"),
    (MetallicRoughness, "gb"),
    (Normal, "rgb"),
    (Occlusion, "r"),
    (Emissive, "rgb"),
    (Specular, "a"),
    (SpecularColor, "rgb"),
    (Glossiness, "a"),
    (Clearcoat, "r"),
    (ClearcoatRoughness, "g"),
    (ClearcoatNormal, "rgb"),
    (SheenColor, "rgb"),
    (SheenRoughness, "a"),
    (Iridescence, "r"),
    (IridescenceThickness, "g"),
    (Anisotropy, "rgb"),
    (Transmission, "r"),
    (Thickness, "g"),
    (DiffuseTransmission, "a"),
    (DiffuseTransmissionColor, "rgb"),
];

/// Every vertex has these coordinates in its two UV sets.
const UVS: [[f32; 2]; 2] = [[0.28, 0.66], [0.84, 0.16]];
const TEXTURE_SIZE: u32 = 8;
const NORMAL_SCALE: f32 = 0.3;
/// The relative difference that rounding may leave between two pictures.
const TOLERANCE: f32 = 0.01;
/// A change of this many codes in any channel that is read must show. See [`Round::texel`].
const NUDGE: u8 = 48;

/// One of four assignments of texels, UV sets and UV transforms to the slots.
#[derive(Clone, Copy, Debug)]
struct Round(usize);

impl Round {
    const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    /// Two channels of a texel are at least 30 codes apart, and two slots 48 in at least one round.
    fn texel(self, slot: MapSlot) -> [u8; 4] {
        let codes = [0, 1, 2, 3].map(|channel| 110 + 6 * ((((slot as usize) << self.0) + 6 * channel) % 23) as u8);
        match slot {
            Normal => [[200, 70, 215, 20], [60, 190, 215, 130], [50, 90, 205, 160], [170, 60, 215, 110]][self.0],
            // With the opposite scale this gives the same normal, so one mesh normal can stand for both.
            ClearcoatNormal => {
                let [red, green, blue, alpha] = self.texel(Normal);
                [255 - red, 255 - green, blue, alpha]
            }
            // A direction near an axis would hardly depend on one of its channels.
            Anisotropy => [[215, 60, 240, 20], [40, 70, 200, 130], [70, 220, 170, 10], [200, 40, 230, 110]][self.0],
            _ => codes,
        }
    }

    /// A map that is `texel` where the slot should read it, and zero everywhere else. Over the rounds, each
    /// slot has each UV set with and without a transform.
    fn map(self, scene: &mut Scene, slot: MapSlot, texel: [u8; 4]) -> Map {
        let (number, case) = (slot as usize, slot as usize + self.0);
        let (uv_set, mut transform) = (case % 2, UvTransform::default());
        let mut place = UVS[uv_set].map(|coordinate| (coordinate * TEXTURE_SIZE as f32) as usize);
        if case % 4 >= 2 {
            // KHR_texture_transform scales, then rotates, then offsets.
            let (scale, rotation) = ([1.5 + 0.1 * number as f32, -2.25], 0.6 + 0.2 * number as f32);
            let ([u, v], (sin, cos)) = ([0, 1].map(|axis| UVS[uv_set][axis] * scale[axis]), rotation.sin_cos());
            let rotated = [cos * u + sin * v, cos * v - sin * u];
            place = [number % 8, 2 + number / 8];
            let offset = [0, 1].map(|axis| (place[axis] as f32 + 0.5) / TEXTURE_SIZE as f32 - rotated[axis]);
            transform = UvTransform { offset, rotation, scale };
        }
        let mut texels = vec![[0; 4]; TEXTURE_SIZE.pow(2) as usize];
        texels[place[1] * TEXTURE_SIZE as usize + place[0]] = texel;
        let mut map = Map::from(scene.add(Texture::new(Image::from_rgba8([TEXTURE_SIZE; 2], texels).unwrap())));
        (map.sampler.magnify, map.sampler.minify) = (Filter::Nearest, Filter::Nearest);
        (map.uv_set, map.transform) = (uv_set as u8, transform);
        map
    }

    fn linear(self, slot: MapSlot) -> [f32; 4] {
        self.texel(slot).map(|code| f32::from(code) / 255.0)
    }

    /// The sRGB curve, above its linear toe.
    fn color(self, slot: MapSlot) -> [f32; 3] {
        [0, 1, 2].map(|channel| ((self.linear(slot)[channel] + 0.055) / 1.055).powf(2.4))
    }

    fn signed(self, slot: MapSlot) -> Vector3<f32> {
        Vector3::from_fn(|channel, _| 2.0 * self.linear(slot)[channel] - 1.0)
    }

    fn with_maps(self, scene: &mut Scene) -> (Mesh, Material) {
        let add = |it: Material, &(slot, _): &_| it.with_map(slot, self.map(scene, slot, self.texel(slot)));
        (wall(), CHANNELS.iter().fold(every_lobe(), add))
    }

    /// What the maps come to, by the formulas of glTF and its extensions.
    fn with_factors(self, scene: &mut Scene) -> (Mesh, Material) {
        let [red, green, blue, alpha] = [0, 1, 2, 3].map(|channel| move |slot| self.linear(slot)[channel]);
        let tint = |factor: &mut [f32], slot| factor.iter_mut().zip(self.color(slot)).for_each(|(it, by)| *it *= by);
        let mut it = every_lobe();
        tint(&mut it.base_color, BaseColor);
        it.base_color[3] *= alpha(BaseColor);
        it.metallic *= blue(MetallicRoughness);
        it.roughness = 1.0 - (1.0 - it.roughness * green(MetallicRoughness)) * alpha(Glossiness);
        tint(&mut it.emissive, Emissive);
        it.specular *= alpha(Specular);
        tint(&mut it.specular_color, SpecularColor);
        it.clearcoat.strength *= red(Clearcoat);
        it.clearcoat.roughness *= green(ClearcoatRoughness);
        tint(&mut it.sheen.color, SheenColor);
        it.sheen.roughness *= alpha(SheenRoughness);
        it.iridescence.strength *= red(Iridescence);
        let [thinnest, thickest] = it.iridescence.thickness;
        it.iridescence.thickness = [thinnest + (thickest - thinnest) * green(IridescenceThickness); 2];
        it.anisotropy.strength *= blue(Anisotropy);
        it.transmission *= red(Transmission);
        it.volume.thickness *= green(Thickness);
        it.diffuse_transmission.strength *= alpha(DiffuseTransmission);
        tint(&mut it.diffuse_transmission.color, DiffuseTransmissionColor);
        // Occlusion has no factor. A map of zeros is the same in every channel and colour space.
        it.occlusion_strength *= 1.0 - red(Occlusion);
        it.set_map(Occlusion, Some(scene.add(Texture::from_data_fn([1; 2], |_| [0.0; 4])).into()));

        // The wall's tangent space is the world's, so its own normal and tangent can stand for the directions.
        let normal = self.signed(Normal).component_mul(&Vector3::new(NORMAL_SCALE, NORMAL_SCALE, 1.0)).normalize();
        let angle = self.signed(Anisotropy).y.atan2(self.signed(Anisotropy).x) + it.anisotropy.rotation;
        let direction = Vector3::new(angle.cos(), angle.sin(), 0.0);
        let tangent = (direction - normal * normal.dot(&direction)).normalize();
        it.anisotropy.rotation = 0.0;
        let mut mesh = wall();
        mesh.normals.fill(normal.into());
        mesh.tangents.fill(tangent.push(1.0).into());
        (mesh, it)
    }
}

fn wall() -> Mesh {
    let mut mesh = shapes::quad([4.0; 2]);
    mesh.uvs = UVS.map(|uv| vec![uv; mesh.positions.len()]);
    mesh
}

/// No lobe is strong enough to hide another.
fn every_lobe() -> Material {
    let mut it = Material::dielectric([0.5, 0.4, 0.45], 0.4).with_emissive([0.03, 0.04, 0.02]).with_alpha(Alpha::Blend);
    it = it.with_clearcoat(0.7).with_sheen([0.9, 0.95, 1.0], 0.9).with_anisotropy(0.95, 0.4).with_iridescence(1.4, 0.0);
    it = it.with_diffuse_transmission(0.6, [0.9, 1.0, 0.8]).with_thickness(0.5).with_attenuation(GREY, 0.25);
    (it.metallic, it.transmission, it.ior, it.occlusion_strength) = (0.3, 0.5, 2.0, 0.9);
    (it.iridescence.thickness, it.specular_color) = ([150.0, 450.0], [3.0, 2.5, 2.0]);
    (it.normal_scale, it.clearcoat.normal_scale) = (NORMAL_SCALE, -NORMAL_SCALE);
    it
}

/// A wall that is seen at a range of angles, with a lamp on each side.
fn lit_wall(gpu: &Gpu) -> (Stage, Handle<Node>) {
    let mut stage = Stage::new(gpu);
    stage.canvas = Canvas::new(gpu, [24; 2], CanvasFormat::LinearFloat).unwrap();
    stage.view.camera = Camera::look_at([0.9, -0.3, 0.8], [0.1, 0.0, 0.0]);
    (stage.view.anti_aliasing, stage.view.specular_anti_aliasing) = (AntiAliasing::None, false);
    (stage.view.shadows, stage.view.ambient_occlusion) = (Shadows::Off, false);
    stage.scene.set_environment(Environment::Uniform([0.15; 3]));
    stage.scene.add(Node::light(Light::point(1.0)).at([-0.3, 0.1, 0.5]));
    stage.scene.add(Node::light(Light::point(1.0)).at([0.3, -0.3, -0.5]));
    let node = stage.add(wall(), Material::default(), Transform::IDENTITY);
    (stage, node)
}

fn draw_as(stage: &mut Stage, node: Handle<Node>, (mesh, material): (Mesh, Material)) -> Picture {
    let handle = stage.node(node).parts[0].mesh;
    *stage.scene.get_mut(handle).unwrap() = mesh;
    *stage.material(node) = material;
    stage.draw_still()
}

/// The 95th percentile of the pixels' relative differences. Traced pictures share their random
/// numbers, but rounding sends a few paths another way.
fn difference(a: &Picture, b: &Picture) -> f32 {
    let of_pixel = |(a, b): (&[f32; 4], &[f32; 4])| {
        (0..3).map(|channel| (a[channel] - b[channel]).abs() / (b[channel] + 0.01)).fold(0.0, f32::max)
    };
    let mut differences: Vec<_> = a.0.iter().zip(&b.0).map(of_pixel).collect();
    differences.sort_by(f32::total_cmp);
    differences[differences.len() * 95 / 100]
}

/// Also checks that the picture depends on each of the `nudged` channels, without which equality proves nothing.
fn expect_maps_to_equal_factors(stage: &mut Stage, node: Handle<Node>, nudged: &[(MapSlot, &str)]) {
    for round in Round::ALL {
        let (factors, maps) = (round.with_factors(&mut stage.scene), round.with_maps(&mut stage.scene));
        let expected = draw_as(stage, node, factors);
        let found = difference(&draw_as(stage, node, maps.clone()), &expected);
        assert!(found < TOLERANCE, "in {round:?}, the maps differ from the factors by {found}");

        for &(slot, channels) in nudged {
            for channel in channels.chars().map(|name| "rgba".find(name).unwrap()) {
                let mut texel = round.texel(slot);
                texel[channel] = if texel[channel] < 176 { texel[channel] + NUDGE } else { texel[channel] - NUDGE };
                let material = maps.1.clone().with_map(slot, round.map(&mut stage.scene, slot, texel));
                let found = difference(&draw_as(stage, node, (wall(), material)), &expected);
                assert!(found > TOLERANCE, "in {round:?}, channel {channel} of {slot:?} changes only {found}");
            }
        }
    }
}

#[test]
fn a_map_in_every_slot_equals_the_factors_in_the_rasteriser() {
    with_gpu(|gpu| {
        let (mut stage, node) = lit_wall(gpu);
        expect_maps_to_equal_factors(&mut stage, node, &CHANNELS);
    });
}

#[test]
fn a_map_in_every_slot_equals_the_factors_in_the_path_tracer() {
    with_gpu(|gpu| {
        let (mut stage, node) = lit_wall(gpu);
        stage.view.path_tracing = Some(PathTracing::new(2));
        // Traced pictures are slow, so only the map that the factors cannot tell from `Normal` is nudged.
        expect_maps_to_equal_factors(&mut stage, node, &[(ClearcoatNormal, "r")]);
    });
}

#[test]
fn the_height_map_shifts_the_others_by_its_linear_red() {
    const DEPTH: f32 = 0.5;
    let tilt = 0.7f32;
    with_stage(|stage| {
        let ramp = stage.scene.add(Texture::from_color_fn([256, 1], |[u, _]| [u, 0.0, 0.0, 1.0]));
        // Offset limiting shifts by the sine of the view's angle, and a ray that is followed by its tangent.
        for (parallax, slope) in [(Parallax::Offset(DEPTH), tilt.sin()), (Parallax::Steep(DEPTH), tilt.tan())] {
            for round in Round::ALL {
                let (height, mut ramp) = (round.map(&mut stage.scene, Height, round.texel(Height)), Map::from(ramp));
                let mut mesh = wall();
                ramp.uv_set = 1 - height.uv_set;
                mesh.uvs[usize::from(ramp.uv_set)] = mesh.positions.iter().map(|at| [0.5 + at[0] / 4.0, 0.5]).collect();
                let carved = Material::unlit(WHITE).with_map(BaseColor, ramp).with_map(Height, height);
                let place = Transform::IDENTITY.rotated([0.0, 1.0, 0.0], tilt.into());
                let node = stage.add(mesh, carved.with_parallax(parallax), place);
                let x = pixel_center([0.0; 2])[0] / tilt.cos() + slope * DEPTH * (1.0 - round.linear(Height)[0]);
                stage.draw().expect([0.0; 2], [0.5 + x / 4.0, 0.0, 0.0]);
                stage.node(node).visible = false;
            }
        }
    });
}

#[test]
fn a_custom_shader_reads_its_colour_map_as_srgb_and_its_data_map_as_linear() {
    const SOURCE: &str = "#include <material.glsl>
        void surface(Fragment at, inout Look look) {
            vec4 texel = at.position.x < 0.0 ? custom_color(at.uv0) : custom_data(at.uv1);
            look.base_color.rgb = at.position.y > 0.0 ? texel.rgb : texel.aaa;
        }";
    with_stage(|stage| {
        // In this round, neither map has a transform, and they have the UV sets that the shader uses.
        let round = Round(3);
        let shader = crate::custom::shader(shaderc::ShaderKind::Fragment, SOURCE);
        let mut material = Material::unlit(WHITE).with_shader(shader);
        for slot in [CustomColor, CustomData] {
            material.set_map(slot, Some(round.map(&mut stage.scene, slot, round.texel(slot))));
        }
        stage.add(wall(), material, Transform::IDENTITY);
        let (picture, [red, green, blue, alpha]) = (stage.draw(), round.linear(CustomData));
        picture.expect([-0.5, 0.5], round.color(CustomColor));
        picture.expect([-0.5, -0.5], [round.linear(CustomColor)[3]; 3]);
        picture.expect([0.5, 0.5], [red, green, blue]);
        picture.expect([0.5, -0.5], [alpha; 3]);
    });
}
