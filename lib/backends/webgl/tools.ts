/** The caches that passes and transforms share. */
import { Framebuffers } from './storage/framebuffers.js';
import type { GlContext } from './context/gl-context.js';
import { Programs } from './programs/programs.js';
import { RowUploads } from './draws/rows.js';
import { Shadings } from './programs/shading.js';
import { Unrollings } from './draws/mesa.js';
import { Vertices } from './draws/vertices.js';

export interface Tools {
  readonly framebuffers: Framebuffers;
  readonly programs: Programs;
  readonly rows: RowUploads;
  readonly unrollings: Unrollings;
  readonly shadings: Shadings;
  readonly vertices: Vertices;
}

export function toolsFor(context: GlContext, usesVertexArrayObjects: boolean): Tools {
  return {
    framebuffers: new Framebuffers(context),
    programs: new Programs(context),
    rows: new RowUploads(context),
    unrollings: new Unrollings(context),
    shadings: new Shadings(context),
    vertices: new Vertices(context, usesVertexArrayObjects),
  };
}
