import { Map, setWorkerUrl, type StyleSpecification } from 'maplibre-gl';
import { checkerBytes, SIDE, type Scenes } from './scene.js';

const square = (x: number, y: number, half: number) => [
  [-1, 1, 1, -1, -1].map((sign, index) => [x + sign * half, y + [-1, -1, 1, 1, -1][index] * half]),
];
const source = (type: string, all: unknown[]) => ({
  type: 'geojson',
  data: {
    type: 'FeatureCollection',
    features: all.map((coordinates, rank) => ({
      type: 'Feature',
      properties: { rank },
      geometry: { type, coordinates },
    })),
  },
});
const byRank = (from: unknown, to: unknown) => [
  'interpolate',
  ['linear'],
  ['get', 'rank'],
  0,
  from,
  4,
  to,
];

const STYLE = {
  version: 8,
  sources: {
    areas: source('Polygon', [square(-0.1, 0.1, 0.09), square(0.12, -0.08, 0.07)]),
    towers: source(
      'Polygon',
      [0, 1, 2].map((step) => square(step * 0.07 - 0.05, 0.02, 0.02)),
    ),
    roads: source('LineString', [
      [
        [-0.25, -0.2],
        [-0.05, -0.1],
        [0.05, 0.15],
        [0.3, 0.2],
      ],
    ]),
    places: source(
      'Point',
      [0, 1, 2, 3, 4].map((step) => [step * 0.08 - 0.18, -0.14]),
    ),
  },
  layers: [
    { id: 'land', type: 'background', paint: { 'background-color': '#e8e0d0' } },
    {
      id: 'areas',
      type: 'fill',
      source: 'areas',
      paint: { 'fill-color': byRank('#4a8', '#48f'), 'fill-opacity': 0.8 },
    },
    { id: 'heat', type: 'heatmap', source: 'places', paint: { 'heatmap-radius': 25 } },
    {
      id: 'roads',
      type: 'line',
      source: 'roads',
      paint: { 'line-width': 5, 'line-color': '#c33', 'line-dasharray': [2, 1] },
    },
    {
      id: 'places',
      type: 'circle',
      source: 'places',
      paint: { 'circle-radius': byRank(3, 8), 'circle-stroke-width': 1 },
    },
    {
      id: 'towers',
      type: 'fill-extrusion',
      source: 'towers',
      paint: {
        'fill-extrusion-height': byRank(4000, 20000),
        'fill-extrusion-color': '#a6c',
        'fill-extrusion-opacity': 0.9,
      },
    },
    {
      id: 'icons',
      type: 'symbol',
      source: 'areas',
      layout: { 'icon-image': 'checker', 'icon-allow-overlap': true },
    },
  ],
} as unknown as StyleSpecification;

export const scenes: Scenes = {
  // MapLibre makes a canvas of its own, which takes the place of the one that it is given.
  async 'MapLibre: a local style with seven kinds of layer'(canvas) {
    setWorkerUrl('/maplibre-worker.js');
    const container = document.createElement('div');
    container.style.cssText = `width: ${SIDE}px; height: ${SIDE}px`;
    canvas.replaceWith(container);
    const map = new Map({
      container,
      style: STYLE,
      zoom: 8,
      pitch: 40,
      bearing: 10,
      fadeDuration: 0,
      attributionControl: false,
      canvasContextAttributes: { preserveDrawingBuffer: true },
    });
    map.once('styledata', () =>
      map.addImage('checker', { width: 16, height: 16, data: checkerBytes(16) }),
    );
    await new Promise((resolve, reject) => {
      map.once('idle', resolve);
      map.on('error', ({ error }) => reject(error));
    });
  },
};
