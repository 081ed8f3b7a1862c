/**
 * A 46-bit number that stands for a text in an index, which so has a fixed width and holds nobody's
 * words. Two texts may share one: that only adds a row to check. It is part of the stored format.
 */
export function indexHash(text: string): number {
  let [low, high] = [0x811c9dc5, text.length];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ (low >>> 15), 0x85ebca6b);
  }
  return (high >>> 18) * 2 ** 32 + (low >>> 0);
}
