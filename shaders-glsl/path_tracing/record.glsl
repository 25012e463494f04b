// The layers of the image that holds each pixel's sums, and the path that it is following.

// Light and coverage; albedo and the number of samples begun; normal, and the first sample's depth.
const int LIGHT_LAYER = 0, ALBEDO_LAYER = 1, SHAPE_LAYER = 2;
// Three layers.
const int PATH_LAYER = 3;
// Two reservoirs of two layers, of which a dispatch reads one and writes the other.
const int RESERVOIR_LAYER = 6;
