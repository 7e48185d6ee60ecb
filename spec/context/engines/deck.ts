import { Deck } from '@deck.gl/core';
import {
  ArcLayer,
  ColumnLayer,
  PathLayer,
  PolygonLayer,
  ScatterplotLayer,
  TextLayer,
} from '@deck.gl/layers';
import { SIDE, type Scenes } from './scene.js';

type Place = [number, number];

const ring = (count: number, radius: number) =>
  Array.from({ length: count }, (_, index): Place => {
    const angle = (index / count) * 2 * Math.PI;
    return [10 + radius * Math.cos(angle), 50 + radius * 0.64 * Math.sin(angle)];
  });

const common = { getPosition: (place: Place) => place };
const colorOf = (_: unknown, { index }: { index: number }) =>
  [255 - index * 12, 60 + index * 12, 160, 220] as never;

const layers = () => [
  new PolygonLayer({
    id: 'area',
    data: [ring(6, 0.1)],
    getPolygon: (one) => one,
    getFillColor: [40, 90, 140, 200],
    lineWidthMinPixels: 2,
  }),
  new PathLayer({
    id: 'path',
    data: [ring(9, 0.16)],
    getPath: (one) => one,
    getColor: [255, 200, 0],
    widthMinPixels: 4,
    jointRounded: true,
  }),
  new ScatterplotLayer({
    id: 'dots',
    data: ring(16, 0.2),
    ...common,
    radiusMinPixels: 6,
    getFillColor: colorOf,
  }),
  new ColumnLayer({
    id: 'columns',
    data: ring(5, 0.06),
    ...common,
    radius: 1200,
    getElevation: 7000,
    getFillColor: colorOf,
  }),
  new ArcLayer({
    id: 'arcs',
    data: ring(4, 0.2),
    getSourcePosition: (place) => place,
    getTargetPosition: () => [10, 50],
    getWidth: 3,
    getSourceColor: [0, 255, 128],
  }),
  new TextLayer({
    id: 'text',
    data: [[10, 49.86]],
    ...common,
    getText: () => 'deck.gl',
    getSize: 20,
    getColor: [255, 255, 255],
  }),
];

export const scenes: Scenes = {
  'deck.gl: six layers on a tilted map': (canvas) =>
    new Promise((resolve, onError) => {
      const deck: Deck = new Deck({
        canvas,
        width: SIDE,
        height: SIDE,
        initialViewState: { longitude: 10, latitude: 50, zoom: 8, pitch: 40, bearing: 15 },
        deviceProps: { webgl: { preserveDrawingBuffer: true } },
        layers: layers(),
        onError,
        onAfterRender() {
          if (deck.props.layers.every((layer) => (layer as PathLayer).isLoaded)) resolve();
        },
      });
    }),
};
