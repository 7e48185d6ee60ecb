/** Shapes made by turning an outline about the y axis. */
import * as z from 'zod/mini';
import { options, parse } from '../schema.js';
import type { Geometry } from './geometry.js';
import { divisions, extent, fromPatches, type Patch } from './patches.js';

const sphereSchema = () =>
  options({
    /** Default 0.5. */
    radius: extent(),
    /** Cells around the y axis, from 3 to 1024. Default 32. */
    segments: divisions(3),
    /** Cells from pole to pole, from 2 to 1024. Default 16. */
    rings: divisions(2),
  });

const cylinderSchema = () =>
  options({
    /** The radius of the base. Default 0.5. */
    radius: extent(),
    /** Along y. Default 1. */
    height: extent(),
    /** Cells around the y axis, from 3 to 1024. Default 32. */
    segments: divisions(3),
    /** Cells from bottom to top, up to 1024. Default 1. */
    rings: divisions(1),
    /** Whether discs close the ends. Default true. */
    caps: z.optional(z.boolean()),
  });

const torusSchema = () =>
  options({
    /** From the origin to the middle of the tube. Default 0.375. */
    radius: extent(),
    /** The radius of the tube. Default: a third of `radius`. */
    tube: extent(),
    /** Cells around the y axis, from 3 to 1024. Default 32. */
    segments: divisions(3),
    /** Cells around the tube, from 3 to 1024. Default 16. */
    rings: divisions(3),
  });

/** What `sphere` takes. */
export type SphereOptions = z.input<ReturnType<typeof sphereSchema>>;
/** What `cylinder` and `cone` take. */
export type CylinderOptions = z.input<ReturnType<typeof cylinderSchema>>;
/** What `torus` takes. */
export type TorusOptions = z.input<ReturnType<typeof torusSchema>>;

/** A point of an outline, and its normal's parts away from the axis and along it. */
interface Ring {
  readonly radius: number;
  readonly y: number;
  readonly outward: number;
  readonly upward: number;
}

/** Sine and cosine of a part of a turn, with exact zeros, so that seams and poles close. */
function turn(part: number): [sin: number, cos: number] {
  const angle = 2 * Math.PI * (part % 1);
  const exact = (value: number): number => (Math.abs(value) < 1e-12 ? 0 : value);
  return [exact(Math.sin(angle)), exact(Math.cos(angle))];
}

/** The seam is at -z, so that the middle of a texture faces +z. */
function lathe(columns: number, rows: number, ringAt: (v: number) => Ring): Patch {
  return {
    columns,
    rows,
    vertexAt(column, row) {
      const { radius, y, outward, upward } = ringAt(row / rows);
      const [x, z] = turn(column / columns + 0.5);
      return {
        position: [radius * x, y, radius * z],
        normal: [outward * x, upward, outward * z],
        uv: [column / columns, row / rows],
      };
    },
  };
}

/** A disc that faces up (1) or down (-1), textured as the same face of a cube is. */
function cap(segments: number, radius: number, y: number, upward: 1 | -1): Patch {
  const disc = lathe(segments, 1, (v) => ({
    radius: radius * (upward > 0 ? 1 - v : v),
    y,
    outward: 0,
    upward,
  }));
  return {
    ...disc,
    vertexAt(column, row) {
      const vertex = disc.vertexAt(column, row);
      const [x, , z] = vertex.position;
      return { ...vertex, uv: [(1 + x / radius) / 2, (1 - (upward * z) / radius) / 2] };
    },
  };
}

/** `taper` is the part of the radius that is lost between bottom and top. */
function tapered(name: string, settings: CylinderOptions, taper: 0 | 1): Geometry {
  const parsed = parse(cylinderSchema(), settings, name);
  const { radius = 0.5, height = 1, segments = 32, rings = 1, caps = true } = parsed;
  const slant = Math.hypot(height, radius * taper);
  const side = lathe(segments, rings, (v) => ({
    radius: radius * (1 - taper * v),
    y: height * (v - 0.5),
    outward: height / slant,
    upward: (radius * taper) / slant,
  }));
  const patches = [side];
  if (caps) patches.push(cap(segments, radius, -height / 2, -1));
  if (caps && taper === 0) patches.push(cap(segments, radius, height / 2, 1));
  return fromPatches(patches);
}

/** A cylinder about the y axis. */
export function cylinder(settings: CylinderOptions = {}): Geometry {
  return tapered('cylinder', settings, 0);
}

/** A cone about the y axis, with its tip at the top. */
export function cone(settings: CylinderOptions = {}): Geometry {
  return tapered('cone', settings, 1);
}

/** A sphere with its poles on the y axis, textured as a globe is by an equirectangular map. */
export function sphere(settings: SphereOptions = {}): Geometry {
  const { radius = 0.5, segments = 32, rings = 16 } = parse(sphereSchema(), settings, 'sphere');
  const surface = lathe(segments, rings, (v) => {
    const [upward, outward] = turn(v / 2 - 0.25);
    return { radius: radius * outward, y: radius * upward, outward, upward };
  });
  return fromPatches([surface]);
}

/** A ring that lies flat around the y axis. v starts inside and passes under the tube first. */
export function torus(settings: TorusOptions = {}): Geometry {
  const parsed = parse(torusSchema(), settings, 'torus');
  const { radius = 0.375, tube = radius / 3, segments = 32, rings = 16 } = parsed;
  const surface = lathe(segments, rings, (v) => {
    const [upward, outward] = turn(v + 0.5);
    return { radius: radius + tube * outward, y: tube * upward, outward, upward };
  });
  return fromPatches([surface]);
}
