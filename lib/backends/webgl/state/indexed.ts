/** Blending and colour masks for single attachments, which WebGL 2 has through an extension. */
import type { AnyContext, GL } from '../context/versions.js';

export const INDEXED = 'OES_draw_buffers_indexed';

export type IndexedCalls = Record<string, (...args: unknown[]) => unknown>;

/** Asked for each time, since a restored context has a new one. */
export function indexedCalls(gl: AnyContext): IndexedCalls | null {
  return gl.getExtension(INDEXED) as IndexedCalls | null;
}

/** The extension's name for a call. It takes the attachment first, or after a capability. */
export function indexedName(method: string): string {
  return `${method}iOES`;
}

export function maxAttachments(gl: AnyContext): number {
  return gl.getParameter((gl as GL).MAX_DRAW_BUFFERS);
}
