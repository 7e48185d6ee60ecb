/**
 * Blurs a panorama as a rough mirror does. Its texels are gathered into a quadtree, and far cells
 * count as one light each. That has no noise, even with a small sun, and a plain white stays white.
 */
import type { Picture } from '../resample.js';
import { octahedronPlace, panoramaDirection, type Direction } from './directions.js';

/** Where a cell has its direction, solid angle, and light times solid angle. */
const [X, Y, Z, AREA, RED, GREEN, BLUE, CELL_SIZE] = [0, 1, 2, 3, 4, 5, 6, 7];
/** Cells along one side of the coarsest grid. */
const TOP_SIDE = 16;
const MAX_SIDE = 256;
/** The angle across the whole square: the root of the sphere's area. */
const SQUARE_ANGLE = Math.sqrt(4 * Math.PI);
/** A cell is split unless it is this many of its widths away, or the lobe is as much wider. */
const SPLIT_DISTANCE = 2;

/** Grids over the octahedron, coarsest first. */
export type LightTree = readonly Float64Array[];

function finestGrid({ width, height, data }: Picture<Float32Array>, side: number): Float64Array {
  const cells = new Float64Array(side * side * CELL_SIZE);
  const cellOf = (place: number): number => Math.min(side - 1, Math.floor(place * side));
  for (let y = 0, texel = 0; y < height; y++) {
    const area = Math.sin((Math.PI * (y + 0.5)) / height);
    for (let x = 0; x < width; x++, texel += 4) {
      const direction = panoramaDirection((x + 0.5) / width, (y + 0.5) / height);
      const [u, v] = octahedronPlace(direction);
      const cell = (cellOf(v) * side + cellOf(u)) * CELL_SIZE;
      // A cell stands where its light is. One with none stands at its middle.
      const pull = area * (data[texel] + data[texel + 1] + data[texel + 2] + 1e-9);
      cells[cell + AREA] += area;
      for (let channel = 0; channel < 3; channel++) {
        cells[cell + X + channel] += pull * direction[channel];
        cells[cell + RED + channel] += area * data[texel + channel];
      }
    }
  }
  return cells;
}

function halved(cells: Float64Array, side: number): Float64Array {
  const coarse = new Float64Array(cells.length / 4);
  for (let cell = 0; cell < side * side; cell++) {
    const parent = (Math.floor(cell / side) >> 1) * (side / 2) + ((cell % side) >> 1);
    for (let field = 0; field < CELL_SIZE; field++) {
      coarse[parent * CELL_SIZE + field] += cells[cell * CELL_SIZE + field];
    }
  }
  return coarse;
}

/** The panorama's height must be a power of two. */
export function lightTreeOf(panorama: Picture<Float32Array>): LightTree {
  const finest = Math.min(panorama.height, MAX_SIDE);
  const grids = [finestGrid(panorama, finest)];
  for (let side = finest; side > TOP_SIDE; side /= 2) grids.unshift(halved(grids[0], side));
  for (const cells of grids) {
    for (let cell = 0; cell < cells.length; cell += CELL_SIZE) {
      const squared = cells[cell + X] ** 2 + cells[cell + Y] ** 2 + cells[cell + Z] ** 2;
      for (let axis = X; axis <= Z; axis++) cells[cell + axis] /= Math.sqrt(squared) || 1;
    }
  }
  return grids;
}

/**
 * The light that a surface reflects straight back along its normal, by the GGX distribution. At
 * roughness 1 the lobe is a cosine, so the result is also the light of a matt surface.
 */
export function blurred(tree: LightTree, roughness: number): (normal: Direction) => number[] {
  const alpha = roughness ** 2;
  // For each grid, the cosine past which its cells are split.
  const splits = tree.map((_, depth) => {
    const reach = (SPLIT_DISTANCE * SQUARE_ANGLE) / (TOP_SIDE << depth);
    return depth < tree.length - 1 && reach > 1.3 * alpha ? Math.cos(reach) : Infinity;
  });
  const normal = new Float64Array(3);
  const sums = new Float64Array(4);

  function gather(depth: number, left: number, bottom: number, count: number): void {
    const cells = tree[depth];
    for (let y = bottom; y < bottom + count; y++) {
      for (let x = left; x < left + count; x++) {
        const at = (y * (TOP_SIDE << depth) + x) * CELL_SIZE;
        const cosine =
          cells[at + X] * normal[X] + cells[at + Y] * normal[Y] + cells[at + Z] * normal[Z];
        if (cosine <= 0) continue;
        if (cosine > splits[depth]) {
          gather(depth + 1, 2 * x, 2 * y, 2);
          continue;
        }
        const spread = 0.5 * (1 + cosine) * (alpha * alpha - 1) + 1;
        const weight = cosine / (spread * spread);
        sums[0] += weight * cells[at + RED];
        sums[1] += weight * cells[at + GREEN];
        sums[2] += weight * cells[at + BLUE];
        sums[3] += weight * cells[at + AREA];
      }
    }
  }

  return (direction) => {
    normal.set(direction);
    sums.fill(0);
    gather(0, 0, 0, TOP_SIDE);
    return [sums[0] / sums[3], sums[1] / sums[3], sums[2] / sums[3]];
  };
}
