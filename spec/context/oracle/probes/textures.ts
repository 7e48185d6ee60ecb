import {
  buffer,
  cover,
  COVER,
  framebuffer,
  noise,
  pixels,
  program,
  SIDE,
  texture,
  words,
  type Gl,
  type Probes,
} from '../probe.js';

export const COLOR_FORMATS = [
  ...['R', 'RG', 'RGB', 'RGBA'].flatMap((channels) =>
    words('8 8_SNORM 16F 32F 8UI 8I 16UI 16I 32UI 32I').map((suffix) => channels + suffix),
  ),
  ...words('RGB565 RGBA4 RGB5_A1 RGB10_A2 RGB10_A2UI R11F_G11F_B10F RGB9_E5 SRGB8 SRGB8_ALPHA8'),
];
const UNSIZED = words('RGB RGBA LUMINANCE ALPHA LUMINANCE_ALPHA');
const DEPTH_FORMATS = words(
  'DEPTH_COMPONENT16 DEPTH_COMPONENT24 DEPTH_COMPONENT32F DEPTH24_STENCIL8 DEPTH32F_STENCIL8',
);

const ARRAYS = {
  UNSIGNED_BYTE: () => noise(64),
  BYTE: () => new Int8Array(noise(64).buffer),
  UNSIGNED_SHORT: () => new Uint16Array(noise(128).buffer),
  SHORT: () => new Int16Array(noise(128).buffer),
  UNSIGNED_INT: () => new Uint32Array(noise(256).buffer),
  INT: () => new Int32Array(noise(256).buffer),
  HALF_FLOAT: () => Uint16Array.from(noise(64), (byte) => 0x3400 + byte * 8),
  FLOAT: () => Float32Array.from(noise(64), (byte) => byte / 256),
  UNSIGNED_SHORT_5_6_5: () => new Uint16Array(noise(128).buffer),
  UNSIGNED_SHORT_4_4_4_4: () => new Uint16Array(noise(128).buffer),
  UNSIGNED_SHORT_5_5_5_1: () => new Uint16Array(noise(128).buffer),
  UNSIGNED_INT_2_10_10_10_REV: () => new Uint32Array(noise(256).buffer),
  UNSIGNED_INT_10F_11F_11F_REV: () =>
    new Uint32Array(noise(256).buffer).map((word) => word & 0x3fdff3ff),
  UNSIGNED_INT_5_9_9_9_REV: () =>
    new Uint32Array(noise(256).buffer).map((word) => word & 0x7fffffff),
  UNSIGNED_INT_24_8: () => new Uint32Array(noise(256).buffer).map((word) => word & ~0xff),
};

function dataFormatOf(internal: string) {
  if (UNSIZED.includes(internal)) return internal;
  if (internal.startsWith('DEPTH'))
    return internal.includes('STENCIL') ? 'DEPTH_STENCIL' : 'DEPTH_COMPONENT';
  const channels = /_A|ALPHA|RGBA/.test(internal)
    ? 'RGBA'
    : /RGB|_B/.test(internal)
      ? 'RGB'
      : /RG/.test(internal)
        ? 'RG'
        : 'RED';
  return internal.endsWith('I') ? `${channels}_INTEGER` : channels;
}

const prefixOf = (format: string) =>
  format.endsWith('UI') ? 'u' : format.endsWith('I') ? 'i' : '';

/** Gives a function that draws what is bound to unit 0 through a lookup, and reads that as floats. */
function viewer(gl: Gl, shape = '2D', lookup = 'texture(image, uv)', side = 2) {
  const target = framebuffer(gl, { COLOR_ATTACHMENT0: 'RGBA32F' }, 0, side);
  const programs: Record<string, WebGLProgram> = {};
  return (format = 'RGBA8') => {
    const fragment = `uniform highp ${prefixOf(format)}sampler${shape} image; in vec2 uv; out vec4 color;
      void main() { color = vec4(${lookup}); }`;
    gl.useProgram((programs[prefixOf(format)] ??= program(gl, COVER, fragment)));
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    gl.viewport(0, 0, side, side);
    cover(gl);
    return pixels(gl, 'RGBA32F', side);
  };
}

/** A format of few bits may be stored with more. */
function toleranceOf(format: string) {
  return { RGB5_A1: 0.51, RGBA4: 0.07, RGB565: 0.04, R11F_G11F_B10F: 0.02 }[format] ?? 0.005;
}

const flat = (side: number, red: number, layers = 1) =>
  new Uint8Array(side * side * layers * 4).map((_, at) => [red, at >> 2, 0, 255][at % 4]);

export const probes: Probes = {
  'every internal format with every type'(gl, { note, section }) {
    const view = viewer(gl);
    for (const internal of [...COLOR_FORMATS, ...UNSIZED, ...DEPTH_FORMATS]) {
      const made = texture(gl);
      for (const [type, dataOf] of Object.entries(ARRAYS)) {
        section(`${internal} from ${type}`);
        const format = gl[dataFormatOf(internal)];
        gl.texImage2D(gl.TEXTURE_2D, 0, gl[internal], 2, 2, 0, format, gl[type], dataOf());
        if (gl.getError()) continue;
        note('sampled', view(internal), toleranceOf(internal));
        if (internal.startsWith('DEPTH')) continue;
        gl.texSubImage2D(gl.TEXTURE_2D, 0, 1, 1, 1, 1, format, gl[type], dataOf(), 9);
        note('after a sub-image', view(internal), toleranceOf(internal));
      }
      gl.deleteTexture(made);
    }
  },

  'every format when blank, filtered, with mip levels, and as an attachment'(
    gl,
    { note, section },
  ) {
    const view = viewer(gl);
    const target = framebuffer(gl);
    for (const format of [...COLOR_FORMATS, ...DEPTH_FORMATS, ...UNSIZED]) {
      section(format);
      const made = texture(gl);
      gl.texStorage2D(gl.TEXTURE_2D, 2, gl[format], 2, 2);
      if (gl.getError()) continue;
      note('blank', view(format));
      gl.generateMipmap(gl.TEXTURE_2D);
      gl.bindFramebuffer(gl.FRAMEBUFFER, target);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, made, 0);
      if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) === gl.FRAMEBUFFER_COMPLETE) {
        const clear = `clearBuffer${{ u: 'ui', i: 'i', '': 'f' }[prefixOf(format)]}v`;
        (gl[clear] as Gl['clearBufferfv'])(
          gl.COLOR,
          0,
          prefixOf(format) ? [1, 20, 100, 3] : [0.2, 0.4, 0.6, 1],
        );
        note(
          'read',
          pixels(gl, format, 2),
          format.endsWith('F') ? 0.02 : /565|A1$/.test(format) ? 5 : 1,
        );
        note('cleared', view(format), toleranceOf(format));
      }
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.LINEAR);
      if (!prefixOf(format)) note('filtered', view(format), toleranceOf(format));
    }
  },

  'copyTexImage2D between formats'(gl, { note, section }) {
    const view = viewer(gl);
    const sources = words('RGBA8 RGB8 RG8 RGBA16F RGBA32F RGBA8UI RG32I SRGB8_ALPHA8 RGB10_A2');
    for (const from of sources) {
      const source = framebuffer(gl, { COLOR_ATTACHMENT0: from }, 0, 2);
      const clear = `clearBuffer${{ u: 'ui', i: 'i', '': 'f' }[prefixOf(from)]}v`;
      (gl[clear] as Gl['clearBufferfv'])(
        gl.COLOR,
        0,
        prefixOf(from) ? [1, 20, 100, 3] : [0.2, 0.4, 0.6, 0.7],
      );
      texture(gl);
      for (const to of [...COLOR_FORMATS, ...UNSIZED, 'DEPTH_COMPONENT16']) {
        section(`${from} to ${to}`);
        gl.bindFramebuffer(gl.FRAMEBUFFER, source);
        gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl[to], -1, 0, 2, 2, 0);
        if (!gl.getError()) note('sampled', view(to), toleranceOf(to));
      }
    }
  },

  'unpack modes, from arrays and from a buffer'(gl, { note, section }) {
    const view = viewer(
      gl,
      '3D',
      'texelFetch(image, ivec3(int(gl_FragCoord.x) % 3, int(gl_FragCoord.y) % 2, int(gl_FragCoord.y) / 2), 0)',
      4,
    );
    const modes = words(
      'ALIGNMENT ROW_LENGTH IMAGE_HEIGHT SKIP_PIXELS SKIP_ROWS SKIP_IMAGES FLIP_Y_WEBGL',
    );
    const settings = [
      '1 0 0 0 0 0 0',
      '8 0 0 0 0 0 0',
      '4 5 3 2 1 1 0',
      '2 4 0 2 0 0 0',
      '2 4 2 0 1 0 0',
      '4 0 0 1 0 0 0',
      '4 7 4 0 0 9 0',
      '4 0 0 0 0 0 1',
    ];
    const held = buffer(gl, gl.PIXEL_UNPACK_BUFFER, noise(200));
    texture(gl, gl.TEXTURE_3D);
    for (const setting of settings) {
      words(setting).forEach((value, at) =>
        gl.pixelStorei(gl[`UNPACK_${modes[at]}`], Number(value)),
      );
      for (const source of [noise(200), noise(35), 6]) {
        section(`${setting} from ${typeof source === 'number' ? 'a buffer' : source.length}`);
        gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, source === 6 ? held : null);
        gl.texImage3D(
          gl.TEXTURE_3D,
          0,
          gl.RGB8,
          3,
          2,
          2,
          0,
          gl.RGB,
          gl.UNSIGNED_BYTE,
          source as number,
        );
        note('sampled', view(), 0.001);
      }
    }
  },

  async 'pictures, flipped, premultiplied and in parts'(gl, { note, section }) {
    const view = viewer(gl);
    const data = new ImageData(new Uint8ClampedArray(noise(64)), 4, 4);
    const canvas = Object.assign(document.createElement('canvas'), { width: 4, height: 4 });
    canvas.getContext('2d')!.putImageData(data, 0, 0);
    const bitmap = await createImageBitmap(data, { premultiplyAlpha: 'none' });
    const kinds = [
      'RGBA RGBA UNSIGNED_BYTE',
      'RGB565 RGB UNSIGNED_SHORT_5_6_5',
      'RG16F RG HALF_FLOAT',
      'RGBA8UI RGBA_INTEGER UNSIGNED_BYTE',
      'LUMINANCE_ALPHA LUMINANCE_ALPHA UNSIGNED_BYTE',
      'RGB9_E5 RGB FLOAT',
      'R16UI RED_INTEGER UNSIGNED_SHORT',
    ];
    texture(gl);
    gl.pixelStorei(gl.UNPACK_SKIP_PIXELS, 1);
    gl.pixelStorei(gl.UNPACK_SKIP_ROWS, 2);
    for (const [name, source] of Object.entries({ data, canvas, bitmap })) {
      for (const flags of [0, 1, 2, 3]) {
        gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, flags & 1);
        gl.pixelStorei(gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, flags & 2);
        for (const [internal, format, type] of kinds.map(words)) {
          section(`${name} as ${internal}, with the flags ${flags}`);
          gl.texImage2D(gl.TEXTURE_2D, 0, gl[internal], 2, 2, 0, gl[format], gl[type], source);
          if (!gl.getError())
            note(
              'sampled',
              view(internal),
              internal.endsWith('I') ? 1 : Math.max(0.01, toleranceOf(internal)),
            );
        }
      }
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 2, 3, 0, gl.RGBA, gl.UNSIGNED_BYTE, source);
    }
  },

  'base and max levels, completeness, and drawing from one level to the next'(
    gl,
    { note, section },
  ) {
    const view = viewer(
      gl,
      '2D',
      'textureLod(image, uv, floor(uv.x * 4.0)).rgb, textureSize(image, 0).x',
      4,
    );
    const made = texture(gl, gl.TEXTURE_2D, gl.NEAREST_MIPMAP_NEAREST);
    const range = (base: number, max: number) => {
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_BASE_LEVEL, base);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, max);
    };
    for (const level of [2, 0, 1, 3]) {
      gl.texImage2D(
        gl.TEXTURE_2D,
        level,
        gl.RGBA8,
        8 >> level,
        8 >> level,
        0,
        gl.RGBA,
        gl.UNSIGNED_BYTE,
        flat(8, 50 + level * 50),
      );
      for (const [base, max] of [
        [0, 1000],
        [0, 0],
        [0, 2],
        [1, 2],
        [2, 2],
        [2, 1],
        [5, 9],
      ]) {
        section(`after level ${level}, from ${base} to ${max}`);
        range(base, max);
        note('sampled', view(), 0.001);
      }
    }
    const darken = program(
      gl,
      COVER,
      'uniform sampler2D image; in vec2 uv; out vec4 color; void main() { color = textureLod(image, uv, 0.0) * 0.5; }',
    );
    framebuffer(gl);
    for (const [base, max, level] of [
      [0, 0, 1],
      [0, 3, 1],
      [1, 1, 1],
      [1, 3, 0],
    ]) {
      section(`from the levels ${base} to ${max} into ${level}`);
      range(base, max);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, made, level);
      gl.useProgram(darken);
      cover(gl);
    }
    texture(gl, gl.TEXTURE_2D, gl.NEAREST_MIPMAP_NEAREST);
    const fixed = gl.getParameter(gl.TEXTURE_BINDING_2D);
    gl.texStorage2D(gl.TEXTURE_2D, 3, gl.RGBA8, 8, 8);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 8, 8, gl.RGBA, gl.UNSIGNED_BYTE, flat(8, 240));
    gl.generateMipmap(gl.TEXTURE_2D);
    for (const level of [1, 2]) {
      range(level - 1, level - 1);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, fixed, level);
      gl.viewport(0, 0, 8 >> level, 8 >> level);
      cover(gl);
    }
    range(0, 1000);
    note('the chain', view(), 0.01);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 4, 4, gl.RGBA, gl.UNSIGNED_BYTE, flat(4, 10));
    note('level 0 alone has changed', view(), 0.01);
  },

  'cubes, arrays and volumes: uploads, layers as attachments, copies and mip levels'(
    gl,
    { note, section },
  ) {
    const shapes = [
      ['Cube', 'TEXTURE_CUBE_MAP', 'vec3(uv * 2.0 - 1.0, 0.5)'],
      ['2DArray', 'TEXTURE_2D_ARRAY', 'vec3(uv, uv.y * 3.0)'],
      ['3D', 'TEXTURE_3D', 'uv.xyy'],
    ];
    for (const [shape, name, place] of shapes) {
      section(shape);
      const view = viewer(gl, shape, `textureLod(image, ${place}, floor(uv.x * 2.0))`, 4);
      const [target, isCube] = [gl[name], shape === 'Cube'];
      const made = texture(gl, target, gl.NEAREST_MIPMAP_NEAREST);
      for (const face of isCube ? [3, 1, 0, 5, 4, 2] : []) {
        note('incomplete', view());
        gl.texImage2D(
          gl.TEXTURE_CUBE_MAP_POSITIVE_X + face,
          0,
          gl.RGB,
          4,
          4,
          0,
          gl.RGB,
          gl.UNSIGNED_BYTE,
          face ? noise(48 + face).subarray(face) : null,
        );
      }
      if (!isCube)
        gl.texImage3D(target, 0, gl.RGBA8, 4, 4, 4, 0, gl.RGBA, gl.UNSIGNED_BYTE, flat(4, 90, 4));
      gl.generateMipmap(target);
      note('generated', view(), 0.01);
      framebuffer(gl);
      if (isCube)
        gl.framebufferTexture2D(
          gl.FRAMEBUFFER,
          gl.COLOR_ATTACHMENT0,
          gl.TEXTURE_CUBE_MAP_POSITIVE_X,
          made,
          1,
        );
      else gl.framebufferTextureLayer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, made, 1, 1);
      gl.clearBufferfv(gl.COLOR, 0, [0, 0.4, 1, 1]);
      note('the layer', pixels(gl, 'RGBA8', 2));
      if (isCube) gl.copyTexSubImage2D(gl.TEXTURE_CUBE_MAP_NEGATIVE_X, 0, 0, 0, 0, 0, 3, 2);
      else gl.copyTexSubImage3D(target, 0, 0, 0, 0, 0, 0, 3, 2);
      note('drawn to and copied', view(), 0.01);
    }
  },

  'sampler objects, shadows, and samplers of the wrong type'(gl, { note, section }) {
    const view = viewer(gl, '2D', 'texture(image, uv * 2.3 - 0.6)', SIDE);
    texture(gl);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 3, 3, 0, gl.RGBA, gl.UNSIGNED_BYTE, noise(36));
    const sampler = gl.createSampler();
    gl.bindSampler(0, sampler);
    for (const [name, value] of [
      'MIN_FILTER LINEAR',
      'WRAP_S MIRRORED_REPEAT',
      'WRAP_T CLAMP_TO_EDGE',
      'MAG_FILTER NEAREST',
      'WRAP_R LINEAR',
      'BASE_LEVEL ONE',
    ].map(words)) {
      section(`${name} ${value}`);
      note('before', view(), 0.01);
      gl.samplerParameteri(sampler, gl[`TEXTURE_${name}`], gl[value]);
      gl.getSamplerParameter(sampler, gl[`TEXTURE_${name}`]);
    }
    view('RGBA8UI');
    const shadow = viewer(gl, '2DShadow', 'texture(image, vec3(uv, 0.4))', SIDE);
    shadow();
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.DEPTH_COMPONENT32F,
      2,
      2,
      0,
      gl.DEPTH_COMPONENT,
      gl.FLOAT,
      Float32Array.of(0.1, 0.9, 0.5, 0.3),
    );
    gl.samplerParameteri(sampler, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    shadow();
    gl.samplerParameteri(sampler, gl.TEXTURE_COMPARE_MODE, gl.COMPARE_REF_TO_TEXTURE);
    // Chromium judges a sampler anew only when it is bound.
    gl.bindSampler(0, null);
    gl.bindSampler(0, sampler);
    note('compared', shadow());
    view();
  },
};
