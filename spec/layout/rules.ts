/** The fitting rules as tests on a result. They never work a layout out, so they judge any solver. */

export const AXES = [
  { index: 0, start: 'x', size: 'width', Size: 'Width', reverse: 'reverseX' },
  { index: 1, start: 'y', size: 'height', Size: 'Height', reverse: 'reverseY' },
] as const;

const EPSILON = 1e-6;
const sum = (items, measure) => items.reduce((total, item) => total + measure(item), 0);

export function limits(child, { Size }) {
  const min = child[`min${Size}`] ?? 0;
  return { min, max: Math.max(min, child[`max${Size}`] ?? Infinity) };
}

export function fitting(group, { size }) {
  const mode = group[`${size}Fitting`] ?? 'none';
  return group.wrap && mode === 'both' ? 'stretch' : mode;
}

function space(group, { index, size }) {
  const padding = group.padding ?? [0, 0, 0, 0];
  return {
    room: group[size] - padding[index] - padding[index + 2],
    gap: group.spacing?.[index] ?? 0,
  };
}

function item(child, box, axis) {
  const { min, max } = limits(child, axis);
  const natural = Math.min(Math.max(child[axis.size], min), max);
  return { min, max, natural, part: child[`fit${axis.Size}Proportion`] ?? 0, size: box[axis.size] };
}

/** Indices of the children, line by line. */
function lines(group, boxes, main) {
  const { room, gap } = space(group, main);
  const length = (line) => sum(line, (i) => item(group.children[i], boxes[i], main).natural + gap);
  const result: number[][] = [[]];
  group.children.forEach((child, index) => {
    if (child.excludeFromLayout) return;
    const last = result.at(-1)!;
    const judged = fitting(group, main) === 'shrink' ? last : [...last, index];
    if (group.wrap && last.length > 0 && length(judged) - gap > room) result.push([index]);
    else last.push(index);
  });
  return result;
}

/** The room is filled if it can be, and those short of their limits changed by their weights. */
function isShared(items, { room, gap }, mode) {
  const surplus = room - sum(items, ({ natural }) => natural + gap) + gap;
  const wanted = surplus > 0 ? 'stretch' : 'shrink';
  if (mode !== wanted && mode !== 'both') {
    return items.every(({ size, natural }) => Math.abs(size - natural) < EPSILON);
  }
  const parts = sum(items, ({ part }) => part);
  const changes = items.map(({ size, natural, min, max, part }) => ({
    change: (size - natural) * Math.sign(surplus),
    spare: surplus > 0 ? max - size : size - min,
    weight: parts === 0 ? 1 : surplus > 0 ? part / parts : 1 - part / parts,
  }));
  if (changes.some(({ change, spare }) => change < -EPSILON || spare < -EPSILON)) return false;
  const free = changes.filter(({ spare }) => spare > EPSILON);
  const left = Math.abs(surplus) - sum(changes, ({ change }) => change);
  if (left < -EPSILON || (left > EPSILON && free.length > 0)) return false;
  return free.every((a) =>
    changes.every((b) => b.change * a.weight <= a.change * b.weight + EPSILON),
  );
}

/** Whether `boxes` share out the room along one axis of a flat group as the rules say. */
export function sharesRoom(group, boxes, axis) {
  const main = AXES[group.orientation === 'vertical' ? 1 : 0];
  const reversed = group[main.reverse] ?? main.index === 1;
  const rows = lines(group, boxes, main).map((line) =>
    (reversed ? line.reverse() : line).map((i) => item(group.children[i], boxes[i], axis)),
  );
  const shared = (items) => isShared(items, space(group, axis), fitting(group, axis));
  if (axis === main) return rows.every(shared);
  if (rows.length === 1) return rows[0].every((one) => shared([one]));
  return shared(
    rows.map((row) => ({
      ...row.reduce((best, one) => (one.natural > best.natural ? one : best)),
      min: Math.max(...row.map(({ min }) => min)),
    })),
  );
}
