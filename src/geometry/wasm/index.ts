/**
 * The hottest loops, in AssemblyScript. The same loops on typed arrays run four to five times slower in JavaScript.
 * ../kernels.ts moves the data in and out, and the module that calls each kernel says what it computes.
 */
export { closeBoxes } from './boxes';
export { clipVerticals } from './clip';
export { digest } from './digest';
export { envelope } from './envelope';
export { chainMarks, mergeMarks } from './marks';
export { allocate, reset, result } from './memory';
export { link } from './outline';
export { closeParallels } from './parallel';
export { measurePieces, numberRings, sortIntoParts } from './pieces';
export { sortRecords } from './rank';
export { commonDivisor, packRuns, scaleBoxes } from './runs';
export { moveSides, sweep } from './sweep';
