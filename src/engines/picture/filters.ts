import { scaling } from '../model/matrix.ts';
import { blankImage, type GrayImage, negative, shrink, transform } from './gray-image.ts';

/** Averages each pixel with its neighbours, which takes out grain and joins the dots of a till's type. */
export function blur(image: GrayImage, times = 1): GrayImage {
  if (times === 0) return image;
  const { width, height, pixels } = image;
  const result = blankImage(image);
  const sums = new Uint16Array(width + 2);
  for (let y = 0; y < height; y++) {
    const row = y * width;
    const above = y > 0 ? row - width : row;
    const below = y < height - 1 ? row + width : row;
    for (let x = 0; x < width; x++) {
      sums[x + 1] =
        (pixels[above + x] as number) +
        2 * (pixels[row + x] as number) +
        (pixels[below + x] as number);
    }
    sums[0] = sums[1] as number;
    sums[width + 1] = sums[width] as number;
    for (let x = 0; x < width; x++) {
      result.pixels[row + x] =
        ((sums[x] as number) + 2 * (sums[x + 1] as number) + (sums[x + 2] as number) + 8) >> 4;
    }
  }
  return blur(result, times - 1);
}

/** The highest value of each square of `cell` by `cell`. */
function highestOfCells({ width, height, pixels }: GrayImage, cell: number): GrayImage {
  const grid = blankImage({ width: Math.ceil(width / cell), height: Math.ceil(height / cell) });
  for (let y = 0; y < height; y++) {
    let into = Math.floor(y / cell) * grid.width;
    for (let x = 0; x < width; x += cell, into++) {
      let highest = grid.pixels[into] as number;
      for (let at = y * width + x, end = y * width + Math.min(width, x + cell); at < end; at++)
        if ((pixels[at] as number) > highest) highest = pixels[at] as number;
      grid.pixels[into] = highest;
    }
  }
  return grid;
}

/** Each pixel takes the highest value within `reach` of it. */
function dilate(image: GrayImage, reach: number): GrayImage {
  const acrossAndFlip = ({ width, height, pixels }: GrayImage): GrayImage => {
    const flipped = blankImage({ width: height, height: width });
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        let highest = 0;
        const end = y * width + Math.min(width - 1, x + reach);
        for (let at = y * width + Math.max(0, x - reach); at <= end; at++)
          if ((pixels[at] as number) > highest) highest = pixels[at] as number;
        flipped.pixels[x * height + y] = highest;
      }
    }
    return flipped;
  };
  return acrossAndFlip(acrossAndFlip(image));
}

const CELLS_IN_REACH = 3;
const cellFor = (reach: number): number => Math.max(2, Math.round(reach / CELLS_IN_REACH));

/** The highest value within about `reach` of each pixel. */
export function highestNearby(image: GrayImage, reach: number): GrayImage {
  const cell = cellFor(reach);
  return transform(blur(dilate(highestOfCells(image, cell), CELLS_IN_REACH)), scaling(cell), image);
}

/**
 * The picture without its dark marks that are narrower than about twice `reach`: the bare paper,
 * with its shadows, and the table under it. This is a morphological closing.
 */
export function background(image: GrayImage, reach: number): GrayImage {
  const cell = cellFor(reach);
  const spread = dilate(highestOfCells(image, cell), CELLS_IN_REACH);
  return transform(negative(dilate(negative(spread), CELLS_IN_REACH)), scaling(cell), image);
}

/** An unsharp mask, which opens the letters of a picture that is out of focus. */
export function sharpen(image: GrayImage): GrayImage {
  const [factor, strength] = [2, 2];
  const soft = transform(blur(shrink(image, factor), 3), scaling(factor), image).pixels;
  // Scaled down, so that the darkest strokes keep their shape.
  const pixels = image.pixels.map(
    (value, at) => (value + (value - (soft[at] as number)) * strength) / strength,
  );
  return { ...image, pixels };
}
