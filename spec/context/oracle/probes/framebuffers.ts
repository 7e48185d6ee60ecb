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
import { COLOR_FORMATS } from './textures.js';

const GRADIENT = 'in vec2 uv; out vec4 color; void main() { color = vec4(uv, 0.25, 0.5); }';
const SOLID = 'uniform vec4 tint; out vec4 color; void main() { color = tint; }';
const FULL = { COLOR_ATTACHMENT0: 'RGBA8', DEPTH_STENCIL_ATTACHMENT: 'DEPTH24_STENCIL8' };

/** Shows in red where the depth is above 0.5, and in green where the stencil is 5. */
function showDepthStencil(gl: Gl) {
  const tint = gl.getUniformLocation(program(gl, COVER, SOLID), 'tint');
  gl.disable(gl.SCISSOR_TEST);
  gl.uniform4f(tint, 1, 1, 0, 1);
  for (const [test, mask] of [
    [gl.DEPTH_TEST, [true, false]],
    [gl.STENCIL_TEST, [false, true]],
  ] as const) {
    gl.enable(test);
    gl.stencilFunc(gl.EQUAL, 5, 0xff);
    gl.colorMask(...mask, false, false);
    cover(gl);
    gl.disable(test);
  }
  gl.colorMask(true, true, true, true);
  return pixels(gl);
}

function clearCorner(gl: Gl) {
  gl.clearBufferfi(gl.DEPTH_STENCIL, 0, 0.25, 0);
  gl.enable(gl.SCISSOR_TEST);
  gl.scissor(1, 2, 4, 3);
  gl.clearBufferfi(gl.DEPTH_STENCIL, 0, 0.75, 5);
  gl.disable(gl.SCISSOR_TEST);
}

export const probes: Probes = {
  'renderbuffers of every format, at every attachment'(gl, { section }) {
    const renderbuffer = gl.createRenderbuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer);
    framebuffer(gl);
    const others = words(
      'RGBA DEPTH_COMPONENT16 DEPTH_COMPONENT32F DEPTH_STENCIL DEPTH32F_STENCIL8 STENCIL_INDEX8',
    );
    for (const format of [...COLOR_FORMATS, ...others]) {
      section(format);
      gl.renderbufferStorage(gl.RENDERBUFFER, gl[format], 2, 2);
      if (gl.getError()) continue;
      gl.getRenderbufferParameter(gl.RENDERBUFFER, gl.RENDERBUFFER_INTERNAL_FORMAT);
      for (const point of words(
        'COLOR_ATTACHMENT1 DEPTH_ATTACHMENT STENCIL_ATTACHMENT DEPTH_STENCIL_ATTACHMENT',
      )) {
        gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl[point], gl.RENDERBUFFER, renderbuffer);
        if (gl.checkFramebufferStatus(gl.FRAMEBUFFER) === gl.FRAMEBUFFER_COMPLETE)
          for (const name of words('COMPONENT_TYPE COLOR_ENCODING OBJECT_TYPE TEXTURE_LEVEL'))
            gl.getFramebufferAttachmentParameter(
              gl.FRAMEBUFFER,
              gl[point],
              gl[`FRAMEBUFFER_ATTACHMENT_${name}`],
            );
        gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl[point], gl.RENDERBUFFER, null);
      }
    }
  },

  'clears under a scissor and masks, on the canvas and on RGB'(gl, { note, section }) {
    for (const formats of [undefined, FULL, { ...FULL, COLOR_ATTACHMENT0: 'RGB8' }]) {
      section(JSON.stringify(formats) ?? 'the canvas');
      if (formats) framebuffer(gl, formats);
      gl.clearColor(0.2, 0.4, 0.6, 0.8);
      gl.clearDepth(0.25);
      gl.clearStencil(0x104);
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
      gl.enable(gl.SCISSOR_TEST);
      gl.scissor(-1, 2, 5, 30);
      gl.colorMask(false, false, true, true);
      gl.stencilMask(0x03);
      gl.clearColor(1, 1, 2, 0.2);
      gl.clearDepth(0.75);
      gl.clearStencil(0xf1);
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
      gl.stencilMask(0xff);
      note('all three', showDepthStencil(gl));
      gl.enable(gl.RASTERIZER_DISCARD);
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.disable(gl.RASTERIZER_DISCARD);
      gl.enable(gl.BLEND);
      gl.blendFunc(gl.ONE_MINUS_DST_ALPHA, gl.DST_ALPHA);
      cover(gl);
      gl.disable(gl.BLEND);
      note('blended with its alpha', pixels(gl), 1);
    }
  },

  'draw buffers with gaps, and outputs of other types'(gl, { note, section }) {
    const formats = {
      COLOR_ATTACHMENT0: 'RGB8',
      COLOR_ATTACHMENT2: 'RGBA8UI',
      COLOR_ATTACHMENT3: 'RGBA8',
    };
    framebuffer(gl, formats);
    const programs = ['vec4 ivec4 uvec4 vec4', 'vec4 vec4 vec4 vec4', 'vec4'].map((types) => {
      const outputs = words(types).map(
        (type, at) => `layout(location = ${at}) out ${type} to${at};`,
      );
      const writes = words(types).map(
        (type, at) => `to${at} = ${type}(uv.x * 3.0, ${at}, 1, 0.4);`,
      );
      return program(
        gl,
        COVER,
        `in vec2 uv; ${outputs.join('')} void main() { ${writes.join('')} }`,
      );
    });
    for (const used of ['0', '- - 2', '0 1 2 3', '0 - - 3', '-', '1']) {
      section(`draw buffers ${used}`);
      gl.drawBuffers(
        words(used).map((one) => (one === '-' ? gl.NONE : gl.COLOR_ATTACHMENT0 + Number(one))),
      );
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.clearBufferuiv(gl.COLOR, 2, [7, 8, 9, 10]);
      gl.clearBufferfv(gl.COLOR, 2, [0, 0, 0, 0]);
      for (const one of programs) {
        gl.useProgram(one);
        cover(gl);
        gl.colorMask(false, false, false, false);
        cover(gl);
        gl.colorMask(true, true, true, true);
      }
      for (const [point, format] of [
        ...Object.entries(formats),
        ['COLOR_ATTACHMENT1', 'RGBA8'],
        ['NONE', 'RGBA8'],
      ]) {
        gl.readBuffer(gl[point]);
        note(point, pixels(gl, format), 1);
      }
    }
  },

  'blits that scale, flip, convert and leave their buffers'(gl, { note, section }) {
    const rectangles = [
      '0 0 8 8 0 0 8 8',
      '0 0 4 4 0 0 8 8',
      '8 0 0 8 1 1 5 5',
      '-2 -2 6 6 0 0 8 8',
      '2 2 12 12 -1 9 9 -1',
      '0 0 8 8 4 4 20 20',
      '3 3 3 5 0 0 8 8',
    ];
    program(gl, COVER, GRADIENT);
    for (const [from, to] of [
      'RGBA8 RGBA8',
      'SRGB8_ALPHA8 RGBA8',
      'RGBA8 SRGB8_ALPHA8',
      'RGBA16F RGB8',
      'RGBA8 RGBA8UI',
    ].map(words)) {
      const source = framebuffer(gl, { COLOR_ATTACHMENT0: from });
      cover(gl);
      const target = framebuffer(gl, { COLOR_ATTACHMENT0: to });
      for (const [index, rectangle] of rectangles.entries()) {
        for (const filter of index < 3 ? ['NEAREST', 'LINEAR'] : ['NEAREST']) {
          section(`${from} to ${to}, ${rectangle}, ${filter}`);
          gl.bindFramebuffer(gl.READ_FRAMEBUFFER, source);
          if (index === 1) gl.enable(gl.SCISSOR_TEST);
          gl.scissor(1, 1, 5, 6);
          Reflect.apply(gl.blitFramebuffer, gl, [
            ...words(rectangle).map(Number),
            gl.COLOR_BUFFER_BIT,
            gl[filter],
          ]);
          gl.disable(gl.SCISSOR_TEST);
          gl.bindFramebuffer(gl.READ_FRAMEBUFFER, target);
          note('blitted', pixels(gl, to), 2);
        }
      }
      gl.blitFramebuffer(0, 0, 1, 1, 2, 2, 3, 3, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    }
  },

  'blits of depth and stencil, also from samples'(gl, { note, section }) {
    for (const samples of [0, 4]) {
      const source = framebuffer(gl, FULL, samples);
      clearCorner(gl);
      for (const rectangle of ['0 0 8 8 0 0 8 8', '0 0 3 4 0 0 3 4', '0 0 4 4 8 0 0 8']) {
        for (const mask of [
          gl.DEPTH_BUFFER_BIT,
          gl.STENCIL_BUFFER_BIT,
          gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT,
        ]) {
          // SwiftShader shifts stencil that it scales.
          if (rectangle.endsWith('0 0 8') && mask !== gl.DEPTH_BUFFER_BIT) continue;
          section(`${samples} samples, ${rectangle}, mask ${mask}`);
          const target = framebuffer(gl, FULL);
          gl.clearBufferfi(gl.DEPTH_STENCIL, 0, 0, 0);
          gl.bindFramebuffer(gl.READ_FRAMEBUFFER, source);
          Reflect.apply(gl.blitFramebuffer, gl, [
            ...words(rectangle).map(Number),
            mask,
            gl.NEAREST,
          ]);
          gl.bindFramebuffer(gl.READ_FRAMEBUFFER, target);
          note('blitted', showDepthStencil(gl));
        }
      }
    }
  },

  'samples last while attachments change, and are only read by a resolve'(gl, { note }) {
    const source = framebuffer(gl, FULL, 4);
    program(
      gl,
      'void main() { gl_Position = vec4(gl_VertexID & 1, gl_VertexID >> 1, 0, 1) * 0.93; }',
      SOLID.replace('= tint', '= vec4(1)'),
    );
    cover(gl);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_STENCIL_ATTACHMENT, gl.RENDERBUFFER, null);
    gl.viewport(-3, -4, SIDE, SIDE);
    cover(gl);
    pixels(gl);
    gl.getParameter(gl.SAMPLES);
    texture(gl);
    gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 0, 0, 2, 2, 0);
    for (const target of [
      framebuffer(gl, FULL, 4),
      framebuffer(gl, { COLOR_ATTACHMENT0: 'RGB8' }),
      null,
    ]) {
      gl.bindFramebuffer(gl.READ_FRAMEBUFFER, source);
      gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, target);
      gl.blitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    }
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, null);
    note('resolved', pixels(gl), 1);
  },

  async 'pack modes, into arrays and into a buffer'(gl, { note, section }) {
    program(gl, COVER, GRADIENT);
    cover(gl);
    const held = buffer(gl, gl.PIXEL_PACK_BUFFER, 200);
    for (const setting of ['1 0 0 0', '8 0 0 0', '4 5 2 1', '8 5 0 0', '4 3 1 0', '4 0 0 14']) {
      section(setting);
      words('ALIGNMENT ROW_LENGTH SKIP_PIXELS SKIP_ROWS').forEach((mode, at) =>
        gl.pixelStorei(gl[`PACK_${mode}`], Number(words(setting)[at])),
      );
      const [array, copy] = [noise(200), new Uint8Array(200)];
      gl.readPixels(-1, 6, 3, 3, gl.RGBA, gl.UNSIGNED_BYTE, array, 3);
      gl.bindBuffer(gl.PIXEL_PACK_BUFFER, null);
      gl.readPixels(-1, 6, 3, 3, gl.RGBA, gl.UNSIGNED_BYTE, array, 3);
      gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, 0);
      gl.bindBuffer(gl.PIXEL_PACK_BUFFER, held);
      gl.readPixels(6, -1, 3, 3, gl.RGBA, gl.UNSIGNED_BYTE, 5);
      gl.getBufferSubData(gl.PIXEL_PACK_BUFFER, 0, copy);
      note('the array', array, 1);
      note('the buffer', copy, 1);
    }
  },

  'what is deleted stays attached to a framebuffer that is not bound'(gl, { note }) {
    const made = texture(gl);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, SIDE, SIDE, 0, gl.RGBA, gl.UNSIGNED_BYTE, noise(256));
    const [other, bound] = [0, 1].map(() => {
      const one = framebuffer(gl);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, made, 0);
      return one;
    });
    gl.deleteTexture(made);
    gl.isTexture(made);
    gl.bindTexture(gl.TEXTURE_2D, made);
    for (const one of [bound, other]) {
      gl.bindFramebuffer(gl.FRAMEBUFFER, one);
      gl.checkFramebufferStatus(gl.FRAMEBUFFER);
      note('read', pixels(gl));
    }
  },
};
