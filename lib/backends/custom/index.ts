/**
 * Backends that others write. An adapter turns the core's plans into plain values for the author's
 * device, and does what every author would otherwise repeat. The types that are exported here are
 * promised for good, so no private form of the core may show in them.
 */
export { defineBackend, type BackendDefinition, type BackendHost } from './define.js';
export type {
  BackendDevice,
  DeviceDraw,
  DevicePass,
  DeviceTextureInfo,
  DeviceView,
} from './interface.js';
export { glsl100, glsl300, type GlslShader } from './languages/glsl.js';
export type { ShaderLanguage } from './languages/language.js';
export { wgsl, type WgslShader } from './languages/wgsl.js';
