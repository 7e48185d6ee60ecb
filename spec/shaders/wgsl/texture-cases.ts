/**
 * Calls of every texture function on every kind of sampler `s`. `p` is a vec4 that changes across
 * the picture, `q` has a divisor in `w`, `n` is an ivec3 of texels and `lod` a float.
 */
import { spread } from './compare.js';
import { levelSize, type SceneTexture, type TexelFormat } from './scene.js';

type Dimension = SceneTexture['dimension'];

export function patterned(
  dimension: Dimension,
  format: TexelFormat,
  more: Partial<SceneTexture> = {},
  seed = 0,
): SceneTexture {
  const layers = { '2d': 1, '3d': 4, '2d-array': 3, cube: 6 }[dimension];
  const texture: SceneTexture = {
    dimension,
    format,
    size: [8, dimension === 'cube' ? 8 : 4, layers],
    levels: [],
    ...more,
  };
  const isDepth = format.startsWith('depth');
  for (let level = 0; level < (isDepth ? 1 : 3); level++) {
    const count = levelSize(texture, level).reduce((a, b) => a * b, isDepth ? 1 : 4);
    const numbers = spread(count, level * 7 + seed).map((share) =>
      Math.floor(share * (isDepth ? 65535 : 255)),
    );
    texture.levels.push(format === 'rgba32sint' ? numbers.map((number) => number - 100) : numbers);
  }
  return texture;
}

interface Forms {
  point: string;
  projected?: string[];
  /** The size of gradients and offsets. */
  size: 2 | 3;
  texel?: string;
  hasOffset?: boolean;
}

const PLAIN: Record<Dimension, Forms> = {
  '2d': { point: 'p.xy', projected: ['q.xyw', 'q'], size: 2, texel: 'n.xy', hasOffset: true },
  '3d': { point: 'p.xyz', projected: ['q'], size: 3, texel: 'n', hasOffset: true },
  '2d-array': { point: 'p.xyz * vec3(1, 1, 4)', size: 2, texel: 'n', hasOffset: true },
  cube: { point: 'p.xyz - 0.4', size: 3 },
};

export function plainCalls(dimension: Dimension, stage: 'vertex' | 'fragment') {
  const { point, projected = [], size, texel, hasOffset } = PLAIN[dimension];
  const offset = size === 2 ? 'ivec2(1, -2)' : 'ivec3(1, -2, 3)';
  const gradients =
    dimension === 'cube'
      ? 'vec3(0), vec3(0)'
      : `vec${size}(exp2(lod) / 8.0, ${size === 2 ? '0' : '0, 0'}), vec${size}(0)`;
  const points = [['', point], ...projected.map((text) => ['Proj', text])];
  const calls = points.flatMap(([proj, at]) =>
    (hasOffset ? [false, true] : [false]).flatMap((moved) => {
      const [suffix, last] = moved ? ['Offset', `, ${offset}`] : ['', ''];
      return [
        `texture${proj}${suffix}(s, ${at}${last})`,
        `texture${proj}Lod${suffix}(s, ${at}, lod${last})`,
        `texture${proj}Grad${suffix}(s, ${at}, ${gradients}${last})`,
        ...(stage === 'fragment' ? [`texture${proj}${suffix}(s, ${at}${last}, lod)`] : []),
      ];
    }),
  );
  const fetches = texel
    ? [
        `texelFetch(s, ${texel}, 0)`,
        `texelFetch(s, ${texel} / 4, 1)`,
        `texelFetchOffset(s, ${texel} - ${texel === 'n' && size === 2 ? 'ivec3(1, -2, 0)' : offset}, 0, ${offset})`,
      ]
    : [];
  return [...calls, ...fetches, 'textureSize(s, 0)', 'textureSize(s, n.x % 3)'];
}

const FLAT = 'vec2(0), vec2(0)';
const MOVED = 'ivec2(1, -2)';

export const SHADOW_CALLS: [Dimension, string, string[]][] = [
  [
    '2d',
    'sampler2DShadow',
    [
      ...[
        ['', 'p.xyz'],
        ['Proj', 'q'],
      ].flatMap(([proj, at]) => [
        `texture${proj}(s, ${at})`,
        `texture${proj}(s, ${at}, lod)`,
        `texture${proj}Offset(s, ${at}, ${MOVED})`,
        `texture${proj}Lod(s, ${at}, lod)`,
        `texture${proj}LodOffset(s, ${at}, lod, ${MOVED})`,
        `texture${proj}Grad(s, ${at}, ${FLAT})`,
        `texture${proj}GradOffset(s, ${at}, ${FLAT}, ${MOVED})`,
      ]),
      'textureSize(s, 0)',
    ],
  ],
  [
    '2d-array',
    'sampler2DArrayShadow',
    [
      'texture(s, vec4(p.xy, n.z, p.z))',
      `textureGrad(s, vec4(p.xy, n.z, p.z), ${FLAT})`,
      `textureGradOffset(s, vec4(p.xy, n.z, p.z), ${FLAT}, ${MOVED})`,
      'textureSize(s, 0)',
    ],
  ],
  [
    'cube',
    'samplerCubeShadow',
    [
      'texture(s, vec4(p.xyz - 0.4, p.w))',
      'texture(s, vec4(p.xyz - 0.4, p.w), lod)',
      'textureGrad(s, vec4(p.xyz - 0.4, p.w), vec3(0), vec3(0))',
      'textureSize(s, 0)',
    ],
  ],
];
