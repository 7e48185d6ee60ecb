/**
 * Types only: from a shader's declarations (see `shaders/inference`) to the uniforms and attributes
 * that builders take. What must stay true: they refuse nothing that the loose types take, unless the
 * project has `drawlist/strict`. They then refuse only what `uniforms/check.ts` or the check of attribute
 * names would refuse at run time. With `string` for declarations they are the loose types. By default,
 * a user's function with the loose types must also fit the type of each builder.
 */
export type {
  AttributesOption,
  ParametersIn,
  Taking,
  TexelInputsOption,
  UniformRows,
  UniformsOption,
  WithSamplers,
} from './options.js';
export type { Kind, Kinds, StrictUpdate, Updatable, Update } from './update.js';
