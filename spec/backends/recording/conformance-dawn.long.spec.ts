import { roundTripOn } from './round-trip.js';

await roundTripOn('dawn');
