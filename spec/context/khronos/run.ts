/**
 * Khronos's WebGL 1 suite, from the package `gl-conformance`: on drawlist/context over the headless-gl
 * backend, and on headless-gl itself. It fails if a page fails that known-failures.ts does not explain.
 *
 *     npm run test:khronos -- [pattern] [--only drawlist]
 */
import { parseArgs } from 'node:util';
import { KNOWN_FAILURES } from './known-failures.js';
import type { Subject, Verdict } from './pages.js';
import { allPages, runPages } from './suite.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string' } },
});
const pages = allPages().filter((page) => page.match(positionals[0] ?? ''));

function explain(failures: Verdict[]) {
  for (const [cause, known] of Object.entries(KNOWN_FAILURES)) {
    const names = failures.map(({ page }) => page).filter((page) => known.includes(page));
    if (names.length > 0)
      console.log(`  ${names.length}: ${cause}\n      ${names.join('\n      ')}`);
  }
  const all = Object.values(KNOWN_FAILURES).flat();
  for (const { page, faults } of failures.filter((one) => !all.includes(one.page))) {
    console.log(
      `  FAIL ${page}\n      ${faults.map((fault) => fault.slice(0, 300)).join('\n      ')}`,
    );
    process.exitCode = 1;
  }
}

for (const subject of (values.only ? [values.only] : ['drawlist', 'headless-gl']) as Subject[]) {
  const failures = (await runPages(subject, pages)).filter(({ faults }) => faults.length > 0);
  console.log(`${subject}: ${pages.length - failures.length} of ${pages.length} pages pass`);
  if (subject === 'drawlist') explain(failures);
  else for (const { page } of failures) console.log(`      ${page}`);
}
