/** Reads a plain tar archive whose names are short. */

const BLOCK = 512;
const NAME = [0, 100] as const;
const OCTAL_SIZE = [124, 136] as const;

/** The content of each entry, by its name. */
export function readTar(archive: Buffer): Map<string, Buffer> {
  const entries = new Map<string, Buffer>();
  let offset = 0;
  // A block of zeros ends the archive.
  while (archive[offset]) {
    const header = archive.subarray(offset, offset + BLOCK);
    const [name] = header.toString('utf8', ...NAME).split('\0');
    const size = parseInt(header.toString('ascii', ...OCTAL_SIZE), 8);
    const start = offset + BLOCK;
    if (!(size >= 0 && start + size <= archive.length)) throw new Error('the archive is damaged');
    entries.set(name, archive.subarray(start, start + size));
    offset = start + Math.ceil(size / BLOCK) * BLOCK;
  }
  return entries;
}
