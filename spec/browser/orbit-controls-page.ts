import { orbitControls, type OrbitControls } from 'drawlist/browser';

let controls: OrbitControls;
let changes = 0;

/** An element 200 pixels high at the top left, which shows 20 units from bottom to top. */
export function start() {
  controls?.stop();
  changes = 0;
  const element = document.createElement('div');
  element.style.cssText = 'width: 400px; height: 200px; touch-action: pan-y';
  document.body.replaceChildren(element);
  const first = {
    target: [0, 0, 0],
    distance: 10,
    yaw: 0,
    pitch: 0,
    fov: Math.PI / 2,
    radius: 1,
  } as const;
  controls = orbitControls(element, first, { onChange: () => changes++ });
}

export function stop() {
  controls.stop();
  return document.querySelector('div')!.style.touchAction;
}

/** Once the events so far have been delivered. */
export async function state() {
  await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  const { target, distance, yaw, pitch } = controls.orbit;
  const rounded = [...target, distance, yaw / Math.PI, pitch / Math.PI].map(
    (value) => +value.toFixed(4) + 0,
  );
  return { orbit: rounded, hasChanged: changes > 0 };
}
