/** What the accepted and the refused programs share. */
import { bufferTransform, model, shader, texture, textureTransform } from 'drawlist';

export const vertex = `#version 300 es
  layout(location = 0) in highp vec2 position;
  uniform mat4 camera; // uniform float inComment;
  void main() { gl_Position = camera * vec4(position, 0.0, 1.0); }`;

export const fragment = 'uniform vec4 color; out vec4 result; void main() { result = color; }';

export const position = [0, 0, 1, 0, 0, 1];
export const image = texture({ width: 1, height: 1 });

export const flatShader = shader({ vertex, fragment });
export const flat = model({ shader: flatShader, attributes: { position } });

export const richShader = shader({
  vertex,
  defines: { COUNT: 3 },
  fragment: `
    struct Light { vec3 color; float power[2]; };
    uniform Light sun, lights[2];
    uniform Camera { mat3 view; } eye;
    layout(std140) uniform Fog { float density; };
    uniform float time, weights[3], counted[COUNT];
    uniform vec2[2] corners;
    uniform bool lit;
    uniform bvec2 flips;
    uniform ivec2 cell;
    uniform sampler2D image, layers[2];
    #ifdef COUNT
    uniform float either;
    #else
    uniform vec2 either;
    #endif
    out vec4 result;
    void main() { if (lit) { result = vec4(time); } }`,
});
export const rich = model({ shader: richShader, attributes: { position } });

export const scale = bufferTransform({
  vertex: 'in float x; uniform float factor; out float y; void main() { y = x * factor; }',
  inputs: { x: [1, 2] },
  feedback: { x: 'y' },
});

export const fade = textureTransform({
  fragment: `uniform sampler2D source; uniform float amount; in vec2 uv; out vec4 result;
    void main() { result = amount * texture(source, uv); }`,
  inputs: { source: image },
  feedback: 'source',
});
