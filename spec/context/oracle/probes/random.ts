/** Random work on a few textures and buffers, with few reads between. It tries the order of commands, and the stores of images. */
import {
  buffer,
  framebuffer,
  noise,
  pixels,
  program,
  SIDE,
  texture,
  type Gl,
  type Probes,
} from '../probe.js';

const SEEDS = 30;
const STEPS = 70;
const LEVELS = 4;

/** Gives a whole number below its argument. */
function generator(seed: number) {
  let state = seed * 2654435761 + 1;
  return (below: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 12) % below;
  };
}

function stepsOn(
  gl: Gl,
  pick: (below: number) => number,
  uniformOf: (name: string) => WebGLUniformLocation | null,
) {
  const target = gl.TEXTURE_2D;
  const define = (level: number) => {
    const data = pick(4) ? noise(300).subarray(pick(40)) : null;
    gl.texImage2D(
      target,
      level,
      gl.RGBA8,
      SIDE >> level,
      SIDE >> level,
      0,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      data,
    );
  };
  const textures = [0, 1, 2].map(() => {
    const made = texture(gl, target, gl.NEAREST_MIPMAP_NEAREST);
    for (let level = 0; level < LEVELS; level++) define(level);
    return made;
  });
  const targets = [null, framebuffer(gl)];
  const attach = () =>
    gl.framebufferTexture2D(
      gl.FRAMEBUFFER,
      gl.COLOR_ATTACHMENT0,
      target,
      textures[pick(3)],
      pick(3) >> 1,
    );
  attach();
  const draw = () => {
    gl.uniform1f(uniformOf('level'), pick(3));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  };
  const steps = [
    draw,
    draw,
    draw,
    draw,
    () => gl.bindTexture(target, textures[pick(3)]),
    () => gl.bindTexture(target, textures[pick(3)]),
    () => gl.bindFramebuffer(gl.FRAMEBUFFER, targets[pick(2)]),
    () => (gl.bindFramebuffer(gl.FRAMEBUFFER, targets[1]), attach()),
    () => define(pick(LEVELS)),
    () =>
      gl.texSubImage2D(
        target,
        pick(2),
        pick(3),
        pick(3),
        2,
        2,
        gl.RGBA,
        gl.UNSIGNED_BYTE,
        noise(60).subarray(pick(40)),
      ),
    () => gl.copyTexSubImage2D(target, pick(2), pick(2), 0, pick(3), 1, 3, 3),
    () => gl.generateMipmap(target),
    () => {
      gl.texParameteri(target, gl.TEXTURE_BASE_LEVEL, pick(4) >> 1);
      gl.texParameteri(target, gl.TEXTURE_MAX_LEVEL, [1, 2, 1000][pick(3)]);
    },
    () =>
      gl.texParameteri(
        target,
        gl.TEXTURE_MIN_FILTER,
        pick(2) ? gl.NEAREST : gl.NEAREST_MIPMAP_NEAREST,
      ),
    () => gl.bufferSubData(gl.ARRAY_BUFFER, 0, Float32Array.of(-1 - pick(9) / 7)),
    () => gl.bufferSubData(gl.UNIFORM_BUFFER, 0, Float32Array.of(pick(5) / 4)),
    () => {
      gl[pick(2) ? 'enable' : 'disable'](gl.SCISSOR_TEST);
      gl.scissor(pick(4), pick(4), 3, 4);
      gl.clearBufferfv(gl.COLOR, 0, [pick(6) / 5, 0.2, pick(6) / 5, 1]);
    },
    () => gl.flush(),
  ];
  return { steps, textures, targets };
}

export const probes: Probes = {
  'random uploads, copies, clears and draws'(gl, { note, section }) {
    const made = program(
      gl,
      'layout(location = 0) in vec2 at; void main() { gl_Position = vec4(at, 0, 1); }',
      `uniform sampler2D image; uniform float level; uniform Look { float gain; }; out vec4 color;
        void main() { color = vec4(textureLod(image, gl_FragCoord.yx / 8.0, level).gbr * gain, 0.5); }`,
    );
    gl.bindBufferBase(
      gl.UNIFORM_BUFFER,
      0,
      buffer(gl, gl.UNIFORM_BUFFER, Float32Array.of(1, 0, 0, 0)),
    );
    buffer(gl, gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 1.3, -0.9, -0.3, 1.4));
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    for (let seed = 1; seed <= SEEDS; seed++) {
      section(`seed ${seed}`);
      const pick = generator(seed);
      const { steps, textures, targets } = stepsOn(gl, pick, (name) =>
        gl.getUniformLocation(made, name),
      );
      for (let step = 0; step < STEPS; step++) steps[pick(steps.length)]();
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      note('the canvas', pixels(gl), 2);
      gl.bindFramebuffer(gl.FRAMEBUFFER, targets[1]);
      for (const one of textures) {
        gl.bindTexture(gl.TEXTURE_2D, one);
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_BASE_LEVEL, 0);
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, 1000);
        for (let level = 0; level < LEVELS; level++) {
          gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, one, level);
          note(`level ${level}`, pixels(gl, 'RGBA8', SIDE >> level), 2);
        }
      }
    }
  },
};
