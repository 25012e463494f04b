/// What a view shows in place of shading. Numbers from 0 to 1 are shown as they are, so 0.5 is the code 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DebugView {
    /// The base colour, unlit.
    BaseColor,
    /// The shading normal along the world's axes, from -1 to 1.
    Normals,
    /// The roughness.
    Roughness,
    /// The metalness.
    Metallic,
    /// The fractions of the first u and v, as red and green.
    Uvs,
    /// Ambient occlusion: the darker of GTAO and the occlusion map.
    Occlusion,
    /// From white at the near end of what is visible, to black at its far end.
    Depth,
    /// How often each pixel is shaded: each time adds an eighth of full red, and less of green and blue.
    Overdraw,
    /// The shadow cascades, in red, green, blue and yellow from the nearest. What is in none is grey.
    Cascades,
    /// How many point and spot lights each pixel loops over: black for none, blue for one, green for
    /// eight, and red for 64 or more.
    Lights,
}
