/** The caches that passes and transforms share. */
import { Framebuffers } from './framebuffers.js';
import type { Link } from './link.js';
import { Programs } from './programs.js';
import { Shadings } from './shading.js';
import { Vertices } from './vertices.js';

export interface Tools {
  readonly framebuffers: Framebuffers;
  readonly programs: Programs;
  readonly shadings: Shadings;
  readonly vertices: Vertices;
}

export function toolsFor(link: Link, usesVertexArrayObjects: boolean): Tools {
  return {
    framebuffers: new Framebuffers(link),
    programs: new Programs(link),
    shadings: new Shadings(link),
    vertices: new Vertices(link, usesVertexArrayObjects),
  };
}
