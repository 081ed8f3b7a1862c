/** A page as it is typed here, in a fixed width. A line that starts with `^` is in large type. */
export function typedPage(text, origin = 'pdf') {
  const runs = text.split('\n').flatMap((line, row) =>
    [...line.matchAll(/[^\s^]+(?: \S+)*/g)].map(({ 0: words, index }) => ({
      text: words,
      x: 30 + 6 * index,
      y: 20 + 14 * row,
      width: 6 * words.length,
      height: line.startsWith('^') ? 14 : 10,
      ...(origin === 'ocr' && { confidence: 0.9 }),
    })),
  );
  return { width: 595, height: 842, runs, origin };
}
