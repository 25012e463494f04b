#version 460

#include "fragment_stage.glsl"
