/**
 * Layers are lights on a dark ground, and add up where they overlap. Each is painted twice, in opaque colours: a little
 * too large in its edge colour, then true to size in its fill. That leaves an edge only round the merged shapes.
 */
export const GROUND = '#0b0f17';
export const ERROR = '#ff4d6d';
export const WAIVED = '#94a3b8';
export const LIMIT = '#ffc94d';
export const INK = '#f1f5f9';

/** None is near the colour of errors. */
const HUES = [
  [148, 163, 255],
  [74, 222, 128],
  [251, 146, 60],
  [226, 232, 240],
  [56, 189, 248],
  [192, 132, 252],
  [45, 212, 191],
  [190, 230, 80],
  [96, 135, 255],
  [232, 150, 240],
  [214, 180, 130],
];

/** `dense` is for a view with too many shapes to give them edges. */
interface Paints {
  edge: string;
  fill: string;
  dense: string;
}

const STRENGTHS = { strong: [0.95, 0.26, 0.45], plain: [0.8, 0.24, 0.55], faint: [0.38, 0.07, 0.1] };

export function colourOf(layer: number, strength = 1): string {
  return `rgb(${HUES[layer % HUES.length].map((part) => Math.round(part * strength)).join(',')})`;
}

/** The layers of the chosen rule are strong and the others faint, or without one all are plain. */
export function paintsOf(layer: number, inView: number[], ofRule: number[] = []): Paints {
  const strong = ofRule.includes(layer);
  const strengths = STRENGTHS[strong ? 'strong' : ofRule.length > 0 ? 'faint' : 'plain'];
  // Many lights together would wash the picture out.
  const alike = inView.filter((other) => ofRule.includes(other) === strong).length;
  const dimming = Math.min(1, 3.5 / alike);
  const [edge, fill, dense] = strengths.map((each, at) => colourOf(layer, each * dimming ** (at === 0 ? 0.4 : 0.9)));
  return { edge, fill, dense };
}
