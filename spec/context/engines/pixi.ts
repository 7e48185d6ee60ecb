import {
  AlphaFilter,
  BlurFilter,
  ColorMatrixFilter,
  Container,
  DisplacementFilter,
  Graphics,
  Sprite,
  Text,
  Texture,
  TilingSprite,
  WebGLRenderer,
} from 'pixi.js';
import { checkerBytes, SIDE, type Scenes } from './scene.js';

function checker() {
  const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 64 });
  canvas
    .getContext('2d')!
    .putImageData(new ImageData(new Uint8ClampedArray(checkerBytes(64)), 64), 0, 0);
  return Texture.from(canvas);
}

export const scenes: Scenes = {
  async 'PixiJS: sprites, text, a mask and filters'(canvas) {
    const renderer = new WebGLRenderer();
    const size = { width: SIDE, height: SIDE };
    await renderer.init({
      canvas,
      ...size,
      background: 0x203040,
      antialias: true,
      preserveDrawingBuffer: true,
    });
    const texture = checker();
    const sepia = new ColorMatrixFilter();
    sepia.sepia(false);
    const tiles = new TilingSprite({ texture, width: SIDE, height: 60, filters: [sepia] });
    const blurred = new Sprite({
      texture,
      x: 20,
      y: 70,
      rotation: 0.2,
      filters: [new BlurFilter({ strength: 3 })],
    });
    const map = new Sprite(texture);
    const bent = new Graphics()
      .star(140, 100, 5, 40)
      .fill(0xffcc00)
      .stroke({ width: 3, color: 0xff0066 });
    bent.filters = [
      new DisplacementFilter({ sprite: map, scale: 6 }),
      new AlphaFilter({ alpha: 0.7 }),
    ];
    const mask = new Graphics().circle(140, 160, 26).fill(0xffffff);
    const masked = new Sprite({ texture, x: 108, y: 128, mask, blendMode: 'add' });
    const text = new Text({
      text: 'drawlist',
      x: 6,
      y: 156,
      style: { fill: 0xffffff, fontSize: 22 },
    });
    const stage = new Container({ children: [tiles, blurred, bent, mask, masked, text] });
    renderer.render(stage);
    blurred.x += 5;
    renderer.render(stage);
  },
};
