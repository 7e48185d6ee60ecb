/** Turns lights and an environment into what `pbrModule` takes. */
import { vec3 } from 'gl-matrix';
import * as z from 'zod/mini';
import { DrawlistError, type Capabilities, type Uniforms } from '../../index.js';
import { checked, notNegative, numbers, options, positive } from '../checks.js';
import { capabilitiesSchema, supportOf } from '../support.js';
import { environmentSchema, environmentTexture, studioEnvironment } from './environment.js';
import type { Environment } from './environment.js';

/** A light with no size, as in KHR_lights_punctual. It casts no shadow. */
export interface Light {
  /** A directional light has no position, and a point light no direction. */
  readonly type: 'directional' | 'point' | 'spot';
  /** In linear light. Default: white. */
  readonly color?: ArrayLike<number>;
  /** At π, a directional light shows a white surface that faces it as white. Default 1. */
  readonly intensity?: number;
  /** Default: the origin. */
  readonly position?: ArrayLike<number>;
  /** The way that the light travels. Default: along -z. */
  readonly direction?: ArrayLike<number>;
  /** The distance at which it has faded out. Default: none. */
  readonly range?: number;
  /** Radians from a spot's axis at which it starts to fade. Default 0. */
  readonly innerConeAngle?: number;
  /** Radians from a spot's axis at which it ends. Default π/4. */
  readonly outerConeAngle?: number;
}

/** How a scene is lit, and how its light becomes pixels. */
export interface LightingOptions {
  /** Light from all around. Default `'studio'`. */
  readonly environment?: Environment | 'studio' | 'none';
  /** Multiplies the environment. Default 1. */
  readonly environmentIntensity?: number;
  /** A model's own lights are added to these. */
  readonly lights?: readonly Light[];
  /** Multiplies all light before tone mapping. Default 1. */
  readonly exposure?: number;
  /** Default `'neutral'`, which is Khronos's PBR Neutral. `'none'` cuts off at 1. */
  readonly toneMapping?: 'neutral' | 'none';
  /** `backend.capabilities`, for the fastest commands on that backend. Without them, the commands run on every backend. */
  readonly capabilities?: Capabilities;
}

export interface Lighting {
  /** For `shader`. They change only with the number of lights, the tone mapping, and whether there is an environment. */
  readonly defines: Readonly<Record<string, number | boolean>>;
  /** For `withUniforms`. */
  readonly uniforms: Uniforms;
}

/** Each takes 3 vectors, and WebGL 2 promises a fragment shader 224. */
const MAX_LIGHTS = 64;

const lightSchema = options({
  type: z.enum(['directional', 'point', 'spot']),
  color: z.optional(numbers(3)),
  intensity: z.optional(notNegative),
  position: z.optional(numbers(3)),
  direction: z.optional(numbers(3)),
  range: z.optional(positive),
  innerConeAngle: z.optional(notNegative),
  outerConeAngle: z.optional(notNegative),
});

export const lightingShape = {
  environment: environmentSchema,
  environmentIntensity: z.optional(notNegative),
  lights: z.optional(z.array(lightSchema)),
  exposure: z.optional(notNegative),
  toneMapping: z.optional(z.enum(['neutral', 'none'])),
  capabilities: capabilitiesSchema,
};

function packed(light: Light): Record<string, number[]> {
  const { type, color = [1, 1, 1], intensity = 1, range = Infinity } = light;
  const { position = [0, 0, 0], direction = [0, 0, -1] } = light;
  const { innerConeAngle = 0, outerConeAngle = Math.PI / 4 } = light;
  const edge = Math.cos(outerConeAngle);
  const scale = type === 'spot' ? 1 / Math.max(0.001, Math.cos(innerConeAngle) - edge) : 0;
  return {
    position: [...Array.from(position), type === 'directional' ? -1 : 1 / range],
    direction: [...vec3.normalize([], direction as vec3), scale],
    color: [...vec3.scale([], color as vec3, intensity), type === 'spot' ? -edge * scale : 1],
  };
}

function environmentUniforms(given: LightingOptions, halfFloats: boolean): Uniforms {
  const { environment = 'studio', environmentIntensity = 1 } = given;
  if (environment === 'none') return {};
  const source = environment === 'studio' ? studioEnvironment() : environment;
  return {
    pbrEnvironment: environmentTexture(source, halfFloats),
    pbrEnvironmentSize: [source.tiles.width, source.tiles.height],
    pbrEnvironmentIntensity: environmentIntensity,
  };
}

export function lightingOf(given: LightingOptions): Lighting {
  const { lights = [], exposure = 1 } = given;
  if (lights.length > MAX_LIGHTS) {
    const reason = `there are ${lights.length} lights, and the limit is ${MAX_LIGHTS}; use fewer`;
    throw new DrawlistError('limit', reason);
  }
  const { halfFloats } = supportOf(given.capabilities);
  return {
    defines: {
      PBR_LIGHTS: lights.length,
      PBR_ENVIRONMENT: given.environment !== 'none',
      PBR_RGBE: !halfFloats,
      PBR_TONE_MAPPING: given.toneMapping !== 'none',
    },
    uniforms: {
      ...environmentUniforms(given, halfFloats),
      ...(lights.length > 0 && { pbrLights: lights.map(packed) }),
      pbrExposure: exposure,
    },
  };
}

const schema = options(lightingShape);

/** The defines and the uniforms that light a shader with `pbrModule`. */
export function pbrLighting(given: LightingOptions = {}): Lighting {
  return lightingOf(checked(schema, given, 'pbrLighting'));
}
