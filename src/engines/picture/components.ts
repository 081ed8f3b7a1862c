import type { Box } from '../../core/extractor/model/page-text.ts';
import type { GrayImage } from './gray-image.ts';

/** Pixels that touch each other: a letter, a dot or a frame. */
export interface Component extends Box {
  area: number;
}

/** The connected components of the pixels that are not 0. */
export function componentsOf({ width, height, pixels }: GrayImage): Component[] {
  const unseen = pixels.slice();
  const components: Component[] = [];
  const stack: number[] = [];
  for (let start = 0; start < unseen.length; start++) {
    if (unseen[start] === 0) continue;
    let [left, top, right, bottom, area] = [width, height, 0, 0, 0];
    unseen[start] = 0;
    for (let at: number | undefined = start; at !== undefined; at = stack.pop()) {
      const y = Math.floor(at / width);
      const x = at - y * width;
      area++;
      if (x < left) left = x;
      if (x > right) right = x;
      if (y < top) top = y;
      if (y > bottom) bottom = y;
      for (let row = Math.max(0, y - 1); row <= y + 1 && row < height; row++) {
        for (let column = Math.max(0, x - 1); column <= x + 1 && column < width; column++) {
          const next = row * width + column;
          if (unseen[next] === 0) continue;
          unseen[next] = 0;
          stack.push(next);
        }
      }
    }
    components.push({ x: left, y: top, width: right - left + 1, height: bottom - top + 1, area });
  }
  return components;
}
