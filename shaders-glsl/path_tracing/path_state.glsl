// The array layers of the path state image, which holds each pixel's accumulated sums and its current path.

// These hold radiance and coverage; albedo and the number of samples begun; the normal and the first sample's depth.
const int RADIANCE_LAYER = 0, ALBEDO_LAYER = 1, NORMAL_DEPTH_LAYER = 2;
// The `Path` takes three layers.
const int PATH_LAYER = 3;
// Two ReSTIR reservoirs take two layers each. A dispatch reads one and writes the other.
const int RESERVOIR_LAYER = 6;
