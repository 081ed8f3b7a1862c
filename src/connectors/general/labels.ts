// What a page calls each value of a row, and how well that fits the field that is wanted.

import { type Box, boxAround, isTableRow, lineAround, lineage, textOf, within } from './sheet.ts';
import type { Value, Values } from './values.ts';
import { anyOf, choice, INVOICES, ORDERS, oneOf, RECEIPTS, wordsOf } from './words.ts';

export type Kind = Value['kind'];

export interface Label {
  /** The words that a recipe remembers, or none. */
  name: string;
  weight: number;
  /** The heading of its column, as printed. */
  heading: string;
}

const NUMBER =
  'no?s?, nr, num, number, numero, *nummer, id, ref, *referen*, rif, riferimento, kenmerk, code, codi[cg][eo], folio';
const TAX =
  'vat, tax(?:es)?, gst, hst, tva, tps, tvq, mwst, ust, *steuer, iva, btw, impuestos?, impost[aeo]s?';

/** The first pattern that matches gives the weight. */
const WEIGHTS: Record<Kind, [RegExp, number][]> = {
  date: [
    [
      anyOf(`due, overdue, pay(?:able)? (?:by|before|until), deadline, expir*, renew*, next, until, valid*, gultig, geldig,
        echeance(?! du), limite, avant, a (?:payer|regler), exigib*, prochaine?, *fallig*, zahlbar, zahlungsziel, bis
        venc*, hasta, ate, scad*, entro, verval*, uiterlijk*, uiterste, (?:betalen|betaal) voor`),
      -4,
    ],
    [
      anyOf(`deliver*, ship*, arriv*, dispatched, return*, livr*, expedi(?:ee?|tion), *liefer*, versand*, zugestellt
        entreg*, envi[ao]*, consegn*, spedi*, bezorg*, geleverd, lever*, period*, *zeitraum, periodo, cycle
        travel, departure, check in, check out, voyage, depart, reise*, viaje, viaggio, partenza, soggiorno
        viagem, updated, reading, releve, start, end, from, competen*`),
      -3,
    ],
    [
      anyOf(`paid, payment, debited, collected, payee?, paiement, prelev*, reglee?, reglement, bezahlt, zahl*, abbuchung*
        abgebucht, pag[aoh]*, cobr*, cargo, addebit*, debito, betaal*, incasso*, afgeschreven`),
      -2,
    ],
    [
      anyOf(`issued?, billed, billing, invoiced?, placed, ordered, booked, purchased, created, raised, emis*, emit*
        emess[ao], etabli*, editee?, factur*, factuur*, rechnungs*, ausge*, ausstell*, erstell*, beleg*, bestel*
        expedicion, realizad[ao], effettuat[ao], passee, ${INVOICES}, ${ORDERS}`),
      3,
    ],
    [anyOf('date, dated, *datum, fecha, data, vom, du, del'), 1],
  ],
  amount: [
    [
      anyOf('includes, of which, dont, davon, enthalt*, darin, incluye, inclui, di cui, waarvan'),
      -4,
    ],
    [
      anyOf(`balance, outstanding, remaining, owing, owed, unpaid, open, solde, reste, restante?, offen*, rest*
        saldo, pendiente, residuo, openstaand*, em (?:aberto|divida|falta), pendente, ausstehend*`),
      -4,
    ],
    [
      anyOf(`sub ?tota*, sous total, zwischensumme, net(?! a payer), net+o*, ht, hors, exc?l*, ex, exkl*, before, ohne
        zzgl, sin, senza, esclusa, sem, s iva, base, imponibile, imponible`),
      -2,
    ],
    [
      anyOf(
        `ttc, brut*, gross, incl, including, inclusi[ev]*, inclu[is]*, comprise?s?, compres[ao], inc, inkl*, ivato, (?:con|com|c|with) (?:vat|tax|iva), grand total`,
      ),
      3,
    ],
    [
      anyOf(`${TAX}, shipping, delivery, postage, livraison, port, versand*, envio, spedizione, verzend*, frete, portes
        discount, sav(?:ed|ings?), remise, rabatt, descuento, sconto, korting, desconto, tip, unit*, each, rate
        points, usage, consum*, conso*, verbrauch, verbruik, kwh, qty, quantity, deposit, acompte, refunded`),
      -4,
    ],
    [
      anyOf(
        'due, to pay, a payer, du, zu zahlen, zahlbetrag, te betalen, a pagar, da pagare, dovuto',
      ),
      1,
    ],
    [
      anyOf(
        'paid, paye, regle, bezahlt, gezahlt, pagado, pagato, pago, betaald, payments?, credits?',
      ),
      0.5,
    ],
    [anyOf('tota*, gesamt*, *summe, rechnungsbetrag, endbetrag, factuurbedrag'), 3],
    [
      anyOf(
        'amount, amt, charges?, charged, billed, montant, *betrag, import[eo], monto, *bedrag, valor, montante',
      ),
      2,
    ],
    [anyOf('price, cost, fare, premium, prix, preis, precio, prezzo, prijs, preco'), 1],
  ],
  reference: [
    [
      anyOf(`customer, client*, kunde*, klant*, account, compte, *konto*, cuenta, contra[ct]*, vertrag*, polic[ey], poliz*
        polis*, apolice, versicherungs*, meter, compteur, zahler*, pod, pdr, cups, track*, suivi, sendung*, phone, tel*
        mobile, line, ligne, card, carte, karte, tarjeta, carta, cartao, ending, visa, mastercard, iban, po
        purchase order, qty, quantit*, items?, sku, artikel*, usage, conso*, consum*, verbr*, kwh, plate, matricula, vat
        nif, period*, *zeitraum, year, jahr, annee, anno, description, beschreibung, omschrijving, descri*`),
      -4,
    ],
    [anyOf(`${INVOICES}, ${RECEIPTS}, rechnungs*, factuur*, beleg*, do[ck]ument*`), 4],
    [
      anyOf(
        `${ORDERS}, bestel*, auftrags*, booking, reservation, buchung*, reserva, prenotazione, confirmation`,
      ),
      3,
    ],
    [anyOf(NUMBER), 2],
  ],
};

/** A word like these beside a value is its row's state, and no name for it. */
const STATE = oneOf(
  'paid, unpaid, due, overdue, open, payee?, reglee?, bezahlt, offen, pagad[ao], pagat[ao], pag[ao], betaald, openstaand, pendiente, pendente, delivered, shipped, refunded',
);
const ONLY_TAX = new RegExp(`^(?:(?:de|di|of|in) )?${choice(TAX)}$`);
const MAX_LABEL = 48;

export function weightOf(kind: Kind, words: string): number {
  return WEIGHTS[kind].find(([pattern]) => pattern.test(words))?.[1] ?? 0;
}

/** Words beside the value come first, then its column's heading, then the markup's own names. */
export function labelOf(values: Values, row: Box, value: Value): Label {
  const path = lineage(value.box, row);
  const heading = headingOver(values, row, value);
  const given = path
    .slice(0, -1)
    .map(
      ({ element }) =>
        element.getAttribute('data-label') ??
        element.getAttribute('data-title') ??
        element.getAttribute('data-th'),
    );
  const column = given.find(Boolean) || heading;
  const beside = wordsBeside(values, row, value, column !== '');
  const name = [...beside, wordsOf(column)].find((words) => weightOf(value.kind, words) !== 0);
  if (name) return { name, weight: weightOf(value.kind, name), heading: column };

  const marks = path
    .slice(0, -1)
    .slice(0, 3)
    .map(({ element }) =>
      wordsOf(
        ['class', 'data-testid', 'itemprop', 'slot', 'title', 'aria-label']
          .map((mark) => element.getAttribute(mark) ?? '')
          .join(' '),
      ),
    );
  const hinted =
    marks.map((words) => weightOf(value.kind, words.replace(LAYOUT, ''))).find(Boolean) ?? 0;
  return { name: wordsOf(column), weight: hinted / 2, heading: column };
}

/** Class names that sound like labels and are about looks. */
const LAYOUT =
  /\b(?:start|end|base|card|items?|line|inline|from|no|open|mobile|rate|ex|account)\b/g;

function wordsBeside(values: Values, row: Box, value: Value, hasColumn: boolean): string[] {
  const { sheet } = values;
  const line = lineAround(sheet, value);
  const others = within(values.marked, line).filter((other) => other !== value);
  const start = Math.max(
    line.start,
    ...others.filter(({ end }) => end <= value.start).map(({ end }) => end),
  );
  const isLast = others.every((other) => other.start < value.start);
  const before =
    textOf(sheet, { start, end: value.start })
      .split(/[·•|;]/)
      .at(-1) ?? '';
  const after = isLast
    ? textOf(sheet, { start: value.end, end: line.end }).split(/[·•|;,]| - /)[0]
    : '';
  const clean = (text = ''): string =>
    wordsOf(text)
      .replace(/ ?\w*\d\w*/g, '')
      .trim();
  const near = [
    clean(before.slice(-MAX_LABEL)),
    value.kind === 'amount' ? clean(after?.slice(0, 20)) : '',
  ];
  // In "incl. £7.42 VAT", the amount is the tax.
  if (ONLY_TAX.test(near[1] ?? '')) return [near[1] as string];
  if (start > line.start) return [near.join(' ').trim()];

  const neighbour = (offset: number): string => {
    if (offset < row.start || offset >= row.end) return '';
    const other = lineAround(sheet, { start: offset, end: offset });
    const shared = boxAround(sheet, {
      start: Math.min(other.start, line.start),
      end: Math.max(other.end, line.end),
    });
    const words = clean(textOf(sheet, other));
    const isOtherCell = isTableRow(shared) || (hasColumn && shared === cellsOf(row));
    // A caption below counts only where the two are alone together.
    const isCaption =
      offset < line.start || (shared.start >= line.start && shared.end <= other.end);
    const isName =
      other.end - other.start <= MAX_LABEL && within(values.marked, other).length === 0;
    const isPair = isTableRow(shared) && shared !== row && shared.children.length === 2;
    return isName &&
      isCaption &&
      (!isOtherCell || isPair) &&
      !(STATE.test(words) && shared === cellsOf(row))
      ? words
      : '';
  };
  const above = neighbour(line.start - 2);
  return [near.join(' ').trim(), `${above} ${near.join(' ')}`.trim(), neighbour(line.end + 1)];
}

/** The box whose children are a row's cells. */
function cellsOf(row: Box): Box {
  let box = row;
  for (;;) {
    const [only, second] = box.children.filter(({ start, end }) => end > start);
    if (!only || second || isTableRow(box) || only.end - only.start < box.end - box.start)
      return box;
    box = only;
  }
}

const headers = new WeakMap<Box, Box | undefined>();

function headingOver(values: Values, row: Box, value: Value): string {
  // In a card, it is the line that holds the value that may have headings.
  const line = lineage(value.box, row).find(isTableRow) ?? row;
  const cells = cellsOf(line);
  const cell = cells.children.find(({ start, end }) => start <= value.start && value.start < end);
  const header = headerOf(values, line);
  if (!cell || !header) return '';
  const column = columnOf(cell);
  const over = header.children.findLast((heading) => columnOf(heading) <= column);
  const isOver = over && column < columnOf(over) + spanOf(over);
  return isOver
    ? textOf(values.sheet, over)
        .replaceAll('\n', ' ')
        .slice(0, 2 * MAX_LABEL)
    : '';
}

function spanOf({ element }: Box): number {
  return Number(element.getAttribute('colspan') ?? element.getAttribute('aria-colspan')) || 1;
}

function columnOf(cell: Box): number {
  const before = cell.parent?.children.slice(0, cell.parent.children.indexOf(cell)) ?? [];
  return before.reduce((sum, other) => sum + spanOf(other), 0);
}

/** The nearest box above a row that has as many cells, with names in them and no values. */
export function headerOf(values: Values, row: Box): Box | undefined {
  if (headers.has(row)) return headers.get(row);
  const { sheet } = values;
  const widthOf = (box: Box): number => box.children.reduce((sum, cell) => sum + spanOf(cell), 0);
  const width = widthOf(cellsOf(row));
  const isHeader = (box: Box): boolean => {
    const missing = width - widthOf(box);
    if (box.children.length < 2 || missing < -1 || missing > 1) return false;
    if (
      within(values.marked, box).length > 0 ||
      (isTableRow(box) !== isTableRow(row) && !isTableRow(box))
    )
      return false;
    const names = box.children.map((cell) => wordsOf(textOf(sheet, cell)));
    if (names.filter(Boolean).length < 2 || names.some((name) => name.length > 2 * MAX_LABEL))
      return false;
    const isDeclared = box.children.every(({ element }) =>
      element.matches('th, [role="columnheader"]'),
    );
    const named = (kind: Kind): boolean => names.some((name) => weightOf(kind, name) !== 0);
    return isDeclared || (named('amount') && (named('date') || named('reference')));
  };

  const top = lineage(row).slice(0, 7).at(-1) as Box;
  let header: Box | undefined;
  for (let index = row.index - 1; index > top.index && !header; index--) {
    const box = sheet.boxes[index] as Box;
    if (box.last >= row.index) continue;
    if (isHeader(box)) header = box;
    else if (box.parent === row.parent && headers.get(box) && widthOf(cellsOf(box)) === width) {
      header = headers.get(box);
    }
  }
  headers.set(row, header);
  return header;
}
