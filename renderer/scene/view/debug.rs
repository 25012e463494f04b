/// A debug visualisation that replaces shading. Values from 0 to 1 are written without encoding, so 0.5 is the code
/// 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DebugView {
    /// The base colour, unlit.
    #[doc(alias = "albedo")]
    BaseColor,
    /// The world-space shading normal, from -1 to 1.
    Normals,
    /// The roughness.
    Roughness,
    /// The metalness.
    Metallic,
    /// The fractional parts of the first UV set, as red and green.
    Uvs,
    /// Ambient occlusion: the darker of GTAO and the occlusion map.
    #[doc(alias("AO", "SSAO"))]
    Occlusion,
    /// Depth, from white at the near end of what is visible, to black at its far end.
    Depth,
    /// Overdraw: each fragment adds an eighth of full red, and less of green and blue.
    Overdraw,
    /// The shadow cascades, in red, green, blue and yellow from the nearest. What is in none is grey.
    #[doc(alias = "CSM")]
    Cascades,
    /// The point and spot lights in each pixel's light cluster: black for none, blue for one, green for eight, and
    /// red for 64 or more.
    #[doc(alias("light complexity", "clusters"))]
    Lights,
}
