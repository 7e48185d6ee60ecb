import { buffer, cover, COVER, pixels, program, words, type Gl, type Probes } from '../probe.js';

const TYPES = words('float vec3 int ivec2 uint uvec4 bool bvec2 mat2 mat3x2 mat2x4 sampler2D');
const SETTERS = words(
  '1fv 3fv 1iv 2iv 1uiv 4uiv 2fv Matrix2fv Matrix3x2fv Matrix2x3fv Matrix2x4fv',
);
const NOTHING = 'out vec4 color; void main() { color = vec4(1); }';

const sumOf = (type: string, name: string) =>
  type.startsWith('sampler')
    ? `texture(${name}, uv).a`
    : `float(${name}${type.startsWith('mat') ? '[1][0]' : ''})`;

/** Drivers list uniforms in any order. */
function describeUniforms(gl: Gl, made: WebGLProgram) {
  const raw = gl.unlogged as Gl;
  const indices = [...Array(raw.getProgramParameter(made, gl.ACTIVE_UNIFORMS)).keys()];
  const parts = words('OFFSET ARRAY_STRIDE MATRIX_STRIDE IS_ROW_MAJOR').map((name) =>
    raw.getActiveUniforms(made, indices, gl[`UNIFORM_${name}`]),
  );
  const lines = indices.map((index) => {
    const { name, type, size } = raw.getActiveUniform(made, index)!;
    return [name, type, size, ...parts.map((part) => part[index])].join(' ');
  });
  return lines.sort();
}

export const probes: Probes = {
  'every kind of uniform under every kind of call'(gl, { note, section }) {
    const declarations = TYPES.map((type) => `uniform ${type} one_${type}, many_${type}[2];`);
    const uses = TYPES.flatMap((type) => [
      sumOf(type, `one_${type}`),
      sumOf(type, `many_${type}[1]`),
    ]);
    const made = program(
      gl,
      COVER,
      `in vec2 uv; out vec4 color; ${declarations.join('')}
      void main() { color = vec4(${uses.join(' + ')}) / 255.0; }`,
    );
    note('uniforms', describeUniforms(gl, made));
    for (const name of TYPES.flatMap((type) => [`one_${type}`, `many_${type}[1]`])) {
      const location = gl.getUniformLocation(made, name)!;
      for (const setter of SETTERS) {
        section(`${name} by uniform${setter}`);
        const count = setter
          .match(/\d/g)!
          .reduce((all, digit) => all * Number(digit), setter === 'Matrix2fv' ? 2 : 1);
        const values = Array.from({ length: 20 }, (_, at) => at % 7);
        const transpose = setter.startsWith('Matrix') ? [true] : [];
        for (const length of [count, count * 2])
          Reflect.apply(gl[`uniform${setter}`], gl, [location, ...transpose, values, 1, length]);
      }
      gl.getUniform(made, location);
    }
    for (const name of words(
      'one_int[0] many_int many_int[2] many_int[01] many_int[ gl_DepthRange.near webgl_x a$',
    ))
      gl.getUniformLocation(made, name);
    cover(gl);
    note('their sum', pixels(gl, 'RGBA8', 1), 1);
  },

  'uniform blocks: their layout, ranges, and changes between draws'(gl, { note, section }) {
    const made = program(
      gl,
      COVER,
      `struct Part { vec2 a; bool on; mat2 turn[2]; };
      layout(std140) uniform Small { float lead; Part parts[2]; layout(row_major) mat2x3 wide; };
      layout(std140) uniform Named { vec4 tint; } named[2];
      layout(std140) uniform Large { vec4 many[80]; } large;
      uniform int column; out vec4 color;
      void main() {
        if (int(gl_FragCoord.x) != column) discard;
        color = vec4(lead + parts[1].turn[1][1].x, wide[1].z * float(parts[0].on), named[0].tint.x + named[1].tint.y, large.many[79].w);
      }`,
    );
    note('uniforms', describeUniforms(gl, made));
    const held = buffer(
      gl,
      gl.UNIFORM_BUFFER,
      new Float32Array(1000).map((_, at) => ((at * 37) % 101) / 202),
    );
    words('Small Named[0] Named[1] Large').forEach((name, binding) => {
      section(name);
      const raw = gl.unlogged as Gl;
      const index = raw.getUniformBlockIndex(made, name);
      const parameters = words(
        'DATA_SIZE ACTIVE_UNIFORMS REFERENCED_BY_VERTEX_SHADER REFERENCED_BY_FRAGMENT_SHADER',
      );
      note(
        'parameters',
        parameters.map((one) =>
          raw.getActiveUniformBlockParameter(made, index, gl[`UNIFORM_BLOCK_${one}`]),
        ),
      );
      raw.uniformBlockBinding(made, index, binding);
      cover(gl);
      gl.bindBufferRange(gl.UNIFORM_BUFFER, binding, held, 256 * binding, 12);
      gl.getIndexedParameter(gl.UNIFORM_BUFFER_START, binding);
      gl.bindBufferRange(gl.UNIFORM_BUFFER, binding, held, 256 * binding, 2000);
    });
    for (let column = 0; column < 6; column++) {
      gl.uniform1i(gl.getUniformLocation(made, 'column'), column);
      gl.bindBufferRange(gl.UNIFORM_BUFFER, column % 4, held, 256 * (column + 1), 2000);
      gl.bufferSubData(gl.UNIFORM_BUFFER, 0, Float32Array.of(column / 10));
      cover(gl);
    }
    note('drawn', pixels(gl), 1);
  },

  'what links, and the locations that it gets'(gl, { section }) {
    const position = 'void main() { gl_Position = vec4(1); }';
    const pairs = [
      ['void main() {}', 'void main() {}'],
      [
        'layout(location = 2) in mat2 a; in vec2 b; in float c; void main() { gl_Position = vec4(a * b, c, 1); }',
        NOTHING,
      ],
      [
        'in mat3 b; layout(location = 6) in float a; void main() { gl_Position = vec4(b[2], a); }',
        NOTHING,
      ],
      [position, 'layout(location = 1) out vec4 color[2]; void main() { color[1] = vec4(1); }'],
      [position, 'out vec4 color; out vec4 other; void main() { color = other = vec4(1); }'],
      [position, 'in vec4 lost; out vec4 color; void main() { color = lost; }'],
      [
        'uniform lowp vec4 u; void main() { gl_Position = u; }',
        'uniform vec4 u; out vec4 color; void main() { color = u; }',
      ],
      [
        'uniform A { vec4 u; } one; void main() { gl_Position = one.u; }',
        'uniform A { vec4 u; } two; out vec4 color; void main() { color = two.u; }',
      ],
      [
        'uniform sampler2D all[70]; void main() { gl_Position = texture(all[69], vec2(0)); }',
        NOTHING,
      ],
    ];
    for (const [vertex, fragment] of pairs) {
      section(`${vertex} with ${fragment}`);
      const made = program(gl, vertex, fragment, (unlinked) => {
        gl.bindAttribLocation(unlinked, 5, 'b');
        gl.bindAttribLocation(unlinked, 9, 'a');
        gl.bindAttribLocation(unlinked, 0, 'c');
      });
      for (const name of words('a b c')) gl.getAttribLocation(made, name);
      for (const name of words('color color[1] color[2]')) gl.getFragDataLocation(made, name);
    }
  },

  'programs and shaders outlive their deletion while they are in use'(gl) {
    const made = program(gl, COVER, NOTHING);
    const [shader] = gl.getAttachedShaders(made)!;
    const location = gl.getUniformLocation(made, 'z');
    gl.linkProgram(made);
    gl.uniform1f(location, 1);
    gl.deleteShader(shader);
    gl.deleteProgram(made);
    for (const _round of [0, 1]) {
      gl.isProgram(made);
      gl.isShader(shader);
      gl.getProgramParameter(made, gl.DELETE_STATUS);
      gl.getShaderParameter(shader, gl.DELETE_STATUS);
      cover(gl);
      gl.useProgram(null);
    }
  },
};
