import type { BillFields } from '../../model/reading.ts';
import { overlap } from '../sheet/geometry.ts';
import { has } from '../sheet/lexicon.ts';
import { type Cell, type Sheet, UNIT } from '../sheet/model.ts';
import type { Arithmetic } from './arithmetic.ts';
import { type Entry, isItemHeading } from './entries.ts';
import type { Total } from './total.ts';

type Item = NonNullable<BillFields['items']>[number];

const MAX_ITEMS = 500;

/** The lines that add up to the total, through the sums between. */
function summedLines({ claim }: Total, arithmetic: Arithmetic): Entry[] {
  for (const start of claim.entries.filter(({ role }) => role).slice(0, 4)) {
    let entry: Entry | undefined = start;
    for (let depth = 0; entry && depth < 4; depth++) {
      const derivation = arithmetic.derive(entry);
      if (derivation?.lines.length) return derivation.lines;
      entry = derivation?.base;
    }
  }
  return [];
}

function nameIn(cells: Cell[]): string | undefined {
  const names = cells.map(({ text, numbers }) => {
    const money = numbers.find(({ isMoney }) => isMoney);
    return money ? text.slice(0, money.start).replace(/[\s\p{Sc}:-]+$/u, '') : text;
  });
  const letters = (text: string): number => text.match(/\p{L}/gu)?.length ?? 0;
  return names.filter((name) => letters(name) > 1).sort((a, b) => letters(b) - letters(a))[0];
}

/** What was bought, if its lines add up. */
export function findItems(sheet: Sheet, arithmetic: Arithmetic, total: Total): Item[] | undefined {
  const lines = summedLines(total, arithmetic);
  if (lines.length === 0 || lines.length > MAX_ITEMS) return undefined;
  const heading = sheet.lines.slice(0, lines[0]?.cell.line.index).findLast(isItemHeading);
  const quantities = heading?.cells.find(
    (cell) => has(cell, 'quantity') && !has(cell, 'price', 'item'),
  );
  const items: Item[] = [];
  for (const { cell, value, isNegative, role } of lines) {
    const counted =
      quantities &&
      cell.line.cells.find((other) => other !== cell && overlap(other, quantities) > 0);
    const above = sheet.lines[cell.line.index - 1];
    const name =
      nameIn(cell.line.cells.filter((other) => other !== counted)) ??
      (above === heading ? undefined : nameIn(above?.cells ?? []));
    if (!name) return undefined;
    const count = /^\d{1,6}(?:[.,]\d\d?)?(?![\d.,])/.exec(counted?.text ?? '')?.[0];
    const isDeducted = isNegative !== total.claim.entry.isNegative || role === 'discount';
    items.push({
      name,
      ...(count && { quantity: Number(count.replace(',', '.')) }),
      amount: (isDeducted && value > 0 ? -value : value) / UNIT,
    });
  }
  return items;
}
