/** Runs the WebAssembly decoders of jSquash. They load on first use, from files, and never by fetch. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { damaged, decoding, type StoredImage } from './image.js';

interface Instance {
  /** The JPEG decoder also takes whether to apply the Exif orientation. */
  decode(bytes: Uint8Array, ...options: boolean[]): ImageData | null;
}

export interface WasmDecoder {
  readonly type: string;
  /** The module specifier of the .wasm file. */
  readonly binary: string;
  /** Imports Emscripten's script for it. */
  readonly script: () => Promise<{ default: unknown }>;
  readonly options: readonly boolean[];
  /** The warnings that mean lost pixels. */
  readonly damage?: RegExp;
}

const compiled = new Map<string, WebAssembly.Module>();

function compile(binary: string): WebAssembly.Module {
  const module =
    compiled.get(binary) ??
    new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(binary)));
  compiled.set(binary, module);
  return module;
}

/** Each file gets an instance of its own: WebAssembly memory never shrinks, and an error leaves it unsound. */
export async function decodeWithWasm(decoder: WasmDecoder, bytes: Buffer): Promise<StoredImage> {
  const { type, binary, options, damage } = decoder;
  const start = (await decoder.script()).default as (settings: object) => unknown;
  const module = compile(binary);
  const messages: string[] = [];
  const settings = {
    locateFile: (name: string) => name,
    printErr: (message: string) => messages.push(message),
    instantiateWasm(imports: WebAssembly.Imports, done: (made: WebAssembly.Instance) => void) {
      const instance = new WebAssembly.Instance(module, imports);
      done(instance);
      return instance.exports;
    },
  };
  // The script defines a global ImageData, which would make other libraries take Node for a browser.
  const hadImageData = 'ImageData' in globalThis;
  try {
    // With our instantiateWasm it starts at once, and adds its functions to the settings.
    start(settings);
    return decoding(type, () => {
      let image: ImageData | null = null;
      try {
        image = (settings as unknown as Instance).decode(new Uint8Array(bytes), ...options);
      } catch (error) {
        // After a fatal error, the decoder prints the reason and exits.
        if (messages.length === 0) throw error;
      }
      const fault = image ? messages.find((message) => damage?.test(message)) : messages.at(-1);
      if (!image || fault) throw damaged(type, fault ?? 'its data makes no sense');
      const { width, height, data } = image;
      return { width, height, data: new Uint8Array(data.buffer, data.byteOffset, data.length) };
    });
  } finally {
    if (!hadImageData) Reflect.deleteProperty(globalThis, 'ImageData');
  }
}
