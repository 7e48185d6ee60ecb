// A galaxy of 100,000 stars. A buffer transform moves them, and its output is drawn as it is.
// Each star keeps to an ellipse. Wider ellipses are turned further, and where they crowd are the arms.
import { bufferTransform, draw, model, pass, shader, swap, transform } from 'drawlist';
import type { Commands } from 'drawlist';
import { mat4 } from 'gl-matrix';

export const size = { width: 960, height: 600 };

// A transform with no inputs makes the stars, so no large array is built or uploaded.
export const birth = bufferTransform({
  label: 'birth',
  count: 100_000,
  vertex: `
    out vec4 motion; // position and velocity in the disc
    out vec4 traits; // pace, radius, height and brilliance

    // Whole numbers under 2^24 are exact in floats, so every GPU makes the same stars.
    vec2 random(float salt) {
      float id = float(gl_VertexID);
      vec2 pair = vec2(mod(id, 2048.0), floor(id / 2048.0) + 64.0 * salt);
      for (int i = 0; i < 8; i++) {
        pair = vec2(pair.y, mod(pair.x + floor(pair.y * (pair.y + 1237.0) / 32.0), 2048.0));
      }
      return (pair + 0.5) / 2048.0;
    }

    void main() {
      vec2 a = random(1.0), b = random(2.0), c = random(3.0);
      float radius = -0.5 * log(1.0 - 0.93 * a.x);
      float phase = 6.2831853 * a.y, tilt = 7.5 * radius + 0.8 * (b.x - 0.5);
      float pace = 0.5 / (radius + 0.4);
      float height = (b.y - c.x) * (0.02 + 1.3 * radius * exp(-radius * 8.0));
      mat2 ellipse = radius * mat2(cos(tilt), sin(tilt), -0.74 * sin(tilt), 0.74 * cos(tilt));
      vec2 around = vec2(cos(phase), sin(phase));
      motion = vec4(ellipse * around, ellipse * vec2(around.y, -around.x) * pace);
      traits = vec4(pace, radius, height, c.y);
    }`,
});

const orbit = bufferTransform({
  label: 'orbit',
  inputs: birth.outputs,
  feedback: { motion: 'moved' },
  uniforms: { seconds: 1 / 60 },
  vertex: `
    uniform float seconds;
    in vec4 motion, traits;
    out vec4 moved;
    void main() {
      vec2 velocity = motion.zw - motion.xy * traits.x * traits.x * seconds;
      moved = vec4(motion.xy + velocity * seconds, velocity);
    }`,
});

/** Even frames run the first, and odd frames the second: each reads what the other wrote. */
export const steps = [orbit, swap(orbit)];

const stars = model({
  label: 'stars',
  shader: shader({
    vertex: `
      uniform mat4 camera;
      uniform float scale;
      in vec4 motion, traits;
      out vec3 color;
      void main() {
        float giant = smoothstep(0.985, 1.0, traits.w);
        color = mix(vec3(0.26, 0.14, 0.07), vec3(0.16, 0.27, 0.55), smoothstep(0.05, 0.55, traits.y));
        color += giant * vec3(0.8, 0.35, 0.45);
        // A star too small to draw is drawn larger and dimmer.
        float wanted = scale * (3.2 + 2.0 * giant);
        gl_PointSize = max(wanted, 2.0);
        color *= pow(wanted / max(wanted, 2.0), 2.0) * (1.0 - smoothstep(0.9, 1.35, traits.y));
        gl_Position = camera * vec4(motion.x, traits.z, motion.y, 1.0);
      }`,
    fragment: `
      in vec3 color;
      out vec4 result;
      void main() {
        result = vec4(color * (1.0 - smoothstep(0.0, 0.5, distance(gl_PointCoord, vec2(0.5)))), 0.0);
      }`,
  }),
  attributes: { traits: birth.outputs.traits },
  topology: 'point-list',
  parameters: { blendFunc: ['one', 'one-minus-src'] },
});

export default function frame(
  time: number,
  { width, height }: typeof size,
  frameNumber: number,
): Commands {
  const camera = mat4.perspective(mat4.create(), 0.55, width / height, 0.1, 10);
  mat4.multiply(camera, camera, mat4.lookAt([], [0, 1.8, 2.4], [0, -0.15, 0], [0.3, 1, 0]));
  mat4.rotateY(camera, camera, time * 0.03);

  const step = steps[frameNumber % 2];
  const uniforms = { camera, scale: height / size.height };
  return [
    frameNumber === 0 && transform(birth),
    transform(step),
    pass(
      { clearColor: [0.02, 0.025, 0.06, 1] },
      draw(stars, { attributes: { motion: step.outputs.moved }, uniforms }),
    ),
  ];
}
