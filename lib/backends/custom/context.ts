import type { Capabilities } from '../../plan/capabilities.js';
import type { Host } from '../core/device.js';
import type { BufferCopies } from './buffers.js';
import type { AnyDevice } from './interface.js';
import type { Translator } from './languages/language.js';
import type { TextureHandle } from './textures.js';

export type AdapterHost = Host<BufferCopies, TextureHandle>;

/** What the parts of the adapter share. */
export interface Context {
  /** The author's device. It throws only `DrawlistError`s. */
  readonly device: AnyDevice;
  readonly host: AdapterHost;
  readonly language: Translator;
  readonly capabilities: Capabilities;
  readonly renderer: string | undefined;
}
