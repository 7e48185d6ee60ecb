import { roundTripOn } from './round-trip.js';

await roundTripOn('headless-gl');
