/** Finds the files in cases/, so that adding one needs no list. */
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Case } from './case.js';

const folder = new URL('cases/', import.meta.url);

export const caseFiles = readdirSync(folder)
  .filter((name) => name.endsWith('.ts') && name.match(process.env.FILES ?? ''))
  .toSorted()
  .map((name) => ({ group: name.slice(0, -3), path: fileURLToPath(new URL(name, folder)) }));

export interface Found {
  title: string;
  group: string;
  index: number;
  one: Case;
}

/** Every case, or those that the variables FILES and CASES match. */
export async function allCases(): Promise<Found[]> {
  const found: Found[] = [];
  for (const { group, path } of caseFiles) {
    const { cases } = (await import(path)) as { cases: Case[] };
    found.push(
      ...cases.map((one, index) => ({ title: `${group}: ${one.name}`, group, index, one })),
    );
  }
  return found.filter(({ title }) => title.match(process.env.CASES ?? ''));
}
