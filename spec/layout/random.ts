/** Seeded random groups. Half of them use round numbers, which bring ties and exact fits. */

function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  const next = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const round = seed % 2 === 0;
  return {
    next,
    pick: (...choices) => choices[Math.floor(next() * choices.length)],
    length: (max) => (round ? 10 * Math.round((next() * max) / 10) : next() * max),
    sometimes: (chance, value) => (next() < chance ? value : undefined),
  };
}

function randomChild({ length, sometimes, pick }) {
  return {
    width: length(100),
    height: length(100),
    minWidth: sometimes(0.25, length(60)),
    minHeight: sometimes(0.25, length(60)),
    maxWidth: sometimes(0.25, length(150)),
    maxHeight: sometimes(0.25, length(150)),
    fitWidthProportion: sometimes(0.5, pick(0, 0.5, 1, 3)),
    fitHeightProportion: sometimes(0.5, pick(0, 0.5, 1, 3)),
    ...sometimes(0.1, { excludeFromLayout: true, x: length(50), y: -length(50) }),
  };
}

function randomSettings({ next, length, sometimes, pick }) {
  return {
    width: length(400),
    height: length(400),
    orientation: pick(undefined, 'horizontal', 'vertical', 'vertical'),
    reverseX: pick(undefined, true, false),
    reverseY: pick(undefined, true, false),
    alignment: sometimes(0.8, [pick(0, 1, next()), pick(0, 1, next())]),
    padding: sometimes(0.5, [length(20), length(20), length(20), length(20)]),
    spacing: sometimes(0.5, [length(20), length(20)]),
    widthFitting: pick(undefined, 'none', 'stretch', 'shrink', 'both'),
    heightFitting: pick(undefined, 'none', 'stretch', 'shrink', 'both'),
    wrap: pick(undefined, false, true, true),
  };
}

const several = (roll, most, make) => Array.from({ length: Math.floor(roll.next() * most) }, make);

/** A group that PlayCanvas can express. */
export function randomGroup(seed) {
  const roll = dice(seed);
  return { ...randomSettings(roll), children: several(roll, 10, () => randomChild(roll)) };
}

/** Groups three deep, with sizes from content and shared-out space. */
export function randomTree(seed) {
  const roll = dice(seed);
  const justify = () => roll.pick('none', 'space-between', 'space-around', 'space-evenly');
  const child = (depth) => (depth > 0 && roll.next() < 0.4 ? group(depth - 1) : randomChild(roll));
  const group = (depth) => ({
    ...randomChild(roll),
    ...randomSettings(roll),
    ...roll.sometimes(0.4, { width: undefined }),
    ...roll.sometimes(0.4, { height: undefined }),
    ...roll.sometimes(0.4, { justify: justify(), justifyLines: justify() }),
    children: several(roll, 7, () => child(depth)),
  });
  return group(2);
}
