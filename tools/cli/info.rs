//! `ashlar info`.

use ashlar::{Bounds, Material, Mesh, Model, Node, Scene, Texture, Topology};
use serde_json::{Map, Value, json};

use crate::{Result, console, load};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    model: load::FileFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (scene, model) = load::load(&arguments.model)?;
    let contents = Contents::of(&scene, &model)?;
    console::print(if arguments.json { format!("{:#}", contents.json()) } else { contents.text() })
}

struct Contents<'a> {
    counts: [(&'static str, usize); 9],
    bounds: Option<Bounds>,
    cameras: Vec<&'a str>,
    /// Each name and duration.
    animations: Vec<(&'a str, f64)>,
    variants: &'a [String],
    warnings: &'a [String],
}

impl<'a> Contents<'a> {
    fn of(scene: &'a Scene, model: &'a Model) -> Result<Self> {
        let meshes = || scene.iter::<Mesh>().map(|(_, mesh)| mesh);
        let nodes = || scene.iter::<Node>().filter(|&(node, _)| node != model.root).map(|(_, node)| node);
        let primitives = |topology| meshes().filter(|mesh| mesh.topology == topology).map(Mesh::primitive_count).sum();
        let counts = [
            ("nodes", nodes().count()),
            ("meshes", meshes().count()),
            ("vertices", meshes().map(|mesh| mesh.positions.len()).sum()),
            ("triangles", primitives(Topology::Triangles)),
            ("lines", primitives(Topology::Lines)),
            ("points", primitives(Topology::Points)),
            ("materials", scene.iter::<Material>().count()),
            ("textures", scene.iter::<Texture>().count()),
            ("lights", nodes().filter(|node| node.light.is_some()).count()),
        ];
        let cameras = model.cameras.iter().map(|&node| Ok(scene.get(node)?.name.as_str()));
        let animations =
            model.clips.iter().map(|&clip| Ok(scene.get(clip).map(|clip| (&*clip.name, clip.duration()))?));
        Ok(Self {
            counts,
            bounds: Some(scene.bounds()).filter(|bounds| !bounds.is_empty()),
            cameras: cameras.collect::<Result<_>>()?,
            animations: animations.collect::<Result<_>>()?,
            variants: &model.variants,
            warnings: &model.warnings,
        })
    }

    fn json(&self) -> Value {
        let animations = self.animations.iter().map(|(name, seconds)| json!({ "name": name, "seconds": seconds }));
        let lists = [
            ("bounds", self.bounds.map(|Bounds { min, max }| json!({ "min": min, "max": max })).into()),
            ("cameras", self.cameras.iter().map(|name| json!({ "name": name })).collect()),
            ("animations", animations.collect()),
            ("variants", self.variants.into()),
            ("warnings", self.warnings.into()),
        ];
        let fields = self.counts.map(|(name, count)| (name, Value::from(count))).into_iter().chain(lists);
        fields.map(|(name, value)| (name.to_owned(), value)).collect::<Map<_, _>>().into()
    }

    fn text(&self) -> String {
        let mut rows = self.counts.map(|(name, count)| (name.to_owned(), count.to_string())).to_vec();
        if let Some(bounds) = self.bounds {
            // Vertices are f32, so further digits would be noise.
            let [size, center] = [bounds.size(), bounds.center()].map(|triple| triple.map(|n| (n as f32).to_string()));
            rows.extend([("size".into(), size.join(" x ")), ("centre".into(), center.join(", "))]);
        }
        for (number, name) in self.cameras.iter().enumerate() {
            rows.push((format!("camera {number}"), format!("'{}'", console::one_line(name))));
        }
        for (number, (name, seconds)) in self.animations.iter().enumerate() {
            rows.push((format!("animation {number}"), format!("'{}', {seconds:.2} s", console::one_line(name))));
        }
        rows.extend(
            self.variants
                .iter()
                .enumerate()
                .map(|(number, name)| (format!("variant {number}"), format!("'{}'", console::one_line(name)))),
        );
        rows.extend(self.warnings.iter().map(|warning| ("warning".into(), warning.clone())));
        console::table(&rows)
    }
}
