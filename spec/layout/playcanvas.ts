/** PlayCanvas's own LayoutCalculator, driven with our options. */
import * as pc from 'playcanvas';

const FITTINGS = {
  none: pc.FITTING_NONE,
  stretch: pc.FITTING_STRETCH,
  shrink: pc.FITTING_SHRINK,
  both: pc.FITTING_BOTH,
};

class Entity {
  position;
  layoutchild;

  constructor({ x = 0, y = 0, width: _width, height: _height, ...limits }) {
    this.position = new pc.Vec3(x, y, 0);
    this.layoutchild = { enabled: true, ...limits };
  }

  getLocalPosition() {
    return this.position;
  }

  setLocalPosition(x, y, z) {
    this.position.set(x, y, z);
  }
}

/** Builds the scene once, so that `calculate` is PlayCanvas's work and nothing else. */
export function playCanvasScene(group) {
  const elements = group.children.map((child) => ({
    width: child.width,
    height: child.height,
    calculatedWidth: child.width,
    calculatedHeight: child.height,
    pivot: pc.Vec2.ZERO,
    anchor: pc.Vec4.ZERO,
    entity: new Entity(child),
  }));
  const vertical = group.orientation === 'vertical';
  const options = {
    orientation: vertical ? pc.ORIENTATION_VERTICAL : pc.ORIENTATION_HORIZONTAL,
    reverseX: group.reverseX ?? false,
    reverseY: group.reverseY ?? true,
    alignment: new pc.Vec2(group.alignment ?? [0, 1]),
    padding: new pc.Vec4(group.padding ?? [0, 0, 0, 0]),
    spacing: new pc.Vec2(group.spacing ?? [0, 0]),
    widthFitting: FITTINGS[group.widthFitting ?? 'none'],
    heightFitting: FITTINGS[group.heightFitting ?? 'none'],
    wrap: group.wrap ?? false,
    containerSize: new pc.Vec2(group.width, group.height),
  };
  const calculator = new pc.LayoutCalculator();
  return { elements, calculate: () => calculator.calculateLayout(elements, options) };
}

export function playCanvasLayout(group) {
  const { elements, calculate } = playCanvasScene(group);
  const { x, y, z: width, w: height } = calculate().bounds;
  const boxes = elements.map(({ entity, calculatedWidth, calculatedHeight }) => ({
    x: entity.position.x,
    y: entity.position.y,
    width: calculatedWidth,
    height: calculatedHeight,
  }));
  return { boxes, bounds: { x, y, width, height } };
}
