//! STL, as text and binary.
//!
//! Facet normals are not read: many programs write zeros, and the corners give the same.

use super::Imported;
use super::support::plain::{add_node, default_material, recenter};
use super::support::text::{self, number};
use super::support::{Load, Warnings, Within};
use crate::geometry::Mesh;
use crate::math::color::linear_from_srgb;
use crate::scene::{Node, Scene};

const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;

#[derive(Default)]
struct Solid {
    name: String,
    corners: Vec<[f64; 3]>,
    /// There is one for each corner, or none.
    colors: Vec<[f32; 4]>,
}

pub(super) fn import(bytes: Vec<u8>, load: &Load) -> Result<Imported, String> {
    let (mut scene, mut warnings) = (Scene::new(), Warnings::default());
    let solids = if is_text(&bytes) {
        parse_text(&text::decode(&bytes), load, &mut warnings)?
    } else {
        vec![parse_binary(&bytes, load, &mut warnings)?]
    };
    drop(bytes);
    load.check_nodes(solids.len())?;
    for Solid { name, corners, colors } in solids {
        let (origin, positions) = recenter(&corners);
        let mesh = Mesh { indices: (0..positions.len() as u32).collect(), positions, colors, ..Mesh::default() };
        let material = default_material(&mesh);
        add_node(&mut scene, Node::new().with_name(&name).at(origin), [(mesh, material)], &mut warnings)?;
    }
    Ok(Imported::new(scene, warnings))
}

/// Binary files may begin with "solid" too, so the length decides first.
fn is_text(bytes: &[u8]) -> bool {
    let is_whole_binary = facet_count(bytes).is_some_and(|count| bytes.len() as u64 == binary_length(count));
    let start = text::decode(&bytes[..bytes.len().min(1024)]).to_lowercase();
    let has_keywords = start.trim_start().starts_with("solid") || start.contains("facet");
    !is_whole_binary && has_keywords && !start.contains(|c: char| c.is_ascii_control() && !c.is_whitespace())
}

fn facet_count(bytes: &[u8]) -> Option<u32> {
    bytes.get(HEADER_BYTES - 4..)?.first_chunk().copied().map(u32::from_le_bytes)
}

fn binary_length(facets: u32) -> u64 {
    HEADER_BYTES as u64 + u64::from(facets) * FACET_BYTES as u64
}

fn parse_binary(bytes: &[u8], load: &Load, warnings: &mut Warnings) -> Result<Solid, String> {
    let claimed = facet_count(bytes).ok_or("it is not an STL file: it has neither a solid nor a whole header")?;
    let (facets, rest) = bytes[HEADER_BYTES..].as_chunks::<FACET_BYTES>();
    let facets = match facets.get(..claimed as usize) {
        None => {
            let (size, needed) = (bytes.len(), binary_length(claimed));
            return Err(format!("it is truncated: it has {size} bytes, and its {claimed} triangles need {needed}"));
        }
        // Programs that write to a stream cannot go back to fill in the count.
        Some([]) if !facets.is_empty() && rest.is_empty() => {
            warnings
                .add(format_args!("its header counts no triangles, and the {} that follow were read", facets.len()));
            facets
        }
        Some(counted) if counted.len() < facets.len() => {
            warnings.add(format_args!("what follows its {claimed} triangles was ignored"));
            counted
        }
        Some(counted) => counted,
    };
    load.check_vertices(3 * facets.len())?;
    load.charge(3 * facets.len(), size_of::<[f64; 3]>())?;

    let coordinate = |bytes: [u8; 4]| f64::from(f32::from_le_bytes(bytes));
    let corners = facets.iter().flat_map(|facet| bytemuck::cast_slice::<u8, [[u8; 4]; 3]>(&facet[12..48]));
    let corners = corners.map(|corner| corner.map(coordinate)).collect();
    Ok(Solid { name: String::new(), corners, colors: facet_colors(&bytes[..HEADER_BYTES], facets) })
}

/// Decodes the facets' colours, which have five bits a channel. Magics names a colour in the header, puts red
/// lowest, and sets the top bit of a facet that has no colour. VisCAM and SolidView put blue lowest, and set that
/// bit where there is a colour.
fn facet_colors(header: &[u8], facets: &[[u8; FACET_BYTES]]) -> Vec<[f32; 4]> {
    let named = header.windows(9).find_map(|window| window.strip_prefix(b"COLOR="));
    let own = |facet: &[u8; FACET_BYTES]| {
        let bits = u16::from_le_bytes([facet[48], facet[49]]);
        let shifts = if named.is_some() { [0, 5, 10] } else { [10, 5, 0] };
        ((bits >> 15 == 0) == named.is_some()).then(|| shifts.map(|shift| f32::from(bits >> shift & 31) / 31.0))
    };
    if named.is_none() && !facets.iter().any(|facet| own(facet).is_some()) {
        return Vec::new();
    }
    // Programs that copy Magics' header leave every facet at zero, and do not mean black.
    let is_unset = facets.iter().all(|facet| facet[48..] == [0; 2]);
    let usual = named.map_or([0.9; 3], |rgb| [0, 1, 2].map(|channel| f32::from(rgb[channel]) / 255.0));
    let colors = facets.iter().map(|facet| own(facet).filter(|_| !is_unset).unwrap_or(usual).map(linear_from_srgb));
    colors.flat_map(|[red, green, blue]| [[red, green, blue, 1.0]; 3]).collect()
}

fn parse_text(text: &str, load: &Load, warnings: &mut Warnings) -> Result<Vec<Solid>, String> {
    let (mut solids, mut polygon, mut is_closed) = (vec![Solid::default()], Vec::new(), true);
    for (line, place) in text::lines(text) {
        let at = || format!("line {place}");
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("solid") {
                let name = Vec::from_iter(words.by_ref().take_while(|word| !word.eq_ignore_ascii_case("facet")));
                solids.push(Solid { name: name.join(" "), ..Solid::default() });
                is_closed = false;
            } else if is("endsolid") {
                is_closed = true;
                break;
            } else if is("vertex") {
                let mut coordinate = || match words.next() {
                    Some(word) => number(word.trim_end_matches(',')).ok_or(format!("'{word}' is not a number")),
                    None => Err("a vertex needs three coordinates".into()),
                };
                polygon.push([coordinate().within(at)?, coordinate().within(at)?, coordinate().within(at)?]);
            } else if (is("endloop") || is("endfacet")) && !polygon.is_empty() {
                if polygon.len() < 3 {
                    warnings.add("some facets have fewer than three corners, and were left out");
                }
                let last = solids.len() - 1;
                let corners = &mut solids[last].corners;
                corners.extend((2..polygon.len()).flat_map(|corner| [0, corner - 1, corner].map(|it| polygon[it])));
                load.check_vertices(corners.len())?;
                load.charge(polygon.drain(..).count(), size_of::<[f64; 3]>())?;
            }
        }
    }
    if !polygon.is_empty() {
        return Err("it is truncated: it ends inside a facet".into());
    }
    if !is_closed {
        warnings.add("it has no endsolid, so it may be truncated");
    }
    Ok(solids)
}
