/** "m2" before "m10", whatever the letter case. `localeCompare` takes 20 ms to start. */
export function naturalOrder(a: string, b: string): number {
  const [first, second] = [a, b].map((text) =>
    text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, '0')),
  );
  return first < second ? -1 : first > second ? 1 : 0;
}
