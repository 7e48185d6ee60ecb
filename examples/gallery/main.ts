/** The page. Its address, such as `#life/webgpu`, says which example plays on which backend. */
import { EXAMPLES } from '../catalog.js';
import { BACKENDS, byId, link, onNavigation, showCounts, showProblem, write } from './page.js';
import { play } from './player.js';
import { showSource } from './source.js';

async function show(signal: AbortSignal): Promise<void> {
  const [exampleName, backendName] = location.hash.slice(1).split('/');
  const example = EXAMPLES.find(({ name }) => name === exampleName) ?? EXAMPLES[0];
  const backend = BACKENDS.find(({ name }) => name === backendName) ?? BACKENDS[1];

  byId('examples').replaceChildren(
    ...EXAMPLES.map((one) => link(one.title, `#${one.name}/${backend.name}`, one === example)),
    link('Model viewer', `viewer.html#${backend.name}`, false),
  );
  byId('backends').replaceChildren(
    ...BACKENDS.map((one) => link(one.title, `#${example.name}/${one.name}`, one === backend)),
  );
  write('title', example.title);
  write('summary', example.summary);
  write('file', `examples/scenes/${example.name}.ts`);
  for (const id of ['counts', 'picked']) write(id, '');
  showProblem('');

  // A canvas keeps the kind of its first context, so each playback gets a new one.
  const canvas = document.createElement('canvas');
  byId('stage').replaceChildren(canvas);
  try {
    const response = await fetch(`scenes/${example.name}.ts`, { signal });
    showSource(byId('source'), await response.text());
    await play({
      scene: await example.load(),
      options: { ...backend.options, canvas },
      signal,
      onSubmit: showCounts,
      onPick: (description) => write('picked', description),
    });
  } catch (error) {
    if (signal.aborted) return;
    showProblem(`${backend.title} cannot show this example.\n${error}`);
  }
}

onNavigation(show);
