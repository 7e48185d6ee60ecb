import { GlObject } from '../binding/objects.js';
import type { Format } from '../formats/table.js';
import type { State } from '../state.js';
import { Images } from './images.js';

export class RenderbufferObject extends GlObject {
  static readonly interfaceName = 'WebGLRenderbuffer';
  /** It has at most one, at level 0. */
  readonly images: Images;

  constructor(gl: State, label?: string) {
    super(gl);
    this.images = new Images(gl, '2d', label);
  }

  allocate(internal: number, format: Format, width: number, height: number, samples: number): void {
    this.images.define({ level: 0, face: 0, width, height, depth: 1, internal, format, samples });
  }

  protected override free(): void {
    this.images.free();
  }
}
