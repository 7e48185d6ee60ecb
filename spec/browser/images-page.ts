/** The side of image-tests.ts that runs in a page. */
import { texture } from 'drawlist';
import { loadImage, type LoadImageOptions } from 'drawlist/browser';

export const loadAddress = (address: string, options?: LoadImageOptions) =>
  loadImage(address, options);

export const loadBytes = (bytes: Uint8Array, options?: LoadImageOptions) =>
  loadImage(bytes, options);

export function loadEveryKindOfSource(bytes: Uint8Array<ArrayBuffer>) {
  const padded = Uint8Array.of(9, ...bytes, 9);
  const sources = [
    bytes,
    bytes.slice().buffer,
    new DataView(padded.buffer, 1, bytes.length),
    new Blob([bytes]),
    new File([bytes], 'misnamed.txt', { type: 'text/plain' }),
  ];
  return Promise.all(sources.map(loadImage));
}

export function loadDetached() {
  const bytes = new ArrayBuffer(8);
  structuredClone(bytes, { transfer: [bytes] });
  return loadImage(bytes);
}

function texelsOf(source: TexImageSource) {
  const { width, height, format, data } = texture({ data: source });
  return { width, height, format, data: data! };
}

export async function fromElement(attributes: Record<string, string>) {
  const image = document.body.appendChild(new Image());
  for (const [name, value] of Object.entries(attributes)) image.setAttribute(name, value);
  try {
    await image.decode();
    return texelsOf(image);
  } finally {
    image.remove();
  }
}

/** A frame of these pixels, top row first, that is to be shown at another size. */
export function fromVideoFrame(rgba: Uint8Array, side: number, display: object) {
  const init = { format: 'RGBA', codedWidth: side, codedHeight: side, timestamp: 0 } as const;
  const frame = new VideoFrame(rgba, { ...init, ...display });
  try {
    return texelsOf(frame);
  } finally {
    frame.close();
  }
}
