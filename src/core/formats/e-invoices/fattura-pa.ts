import { sumAmounts } from '../../model/money.ts';
import { type Tag, tagAt, tagsAt, textAt } from '../xml/xml-tree.ts';
import type { EInvoice, InvoiceLine, InvoiceParty, InvoiceTax } from './e-invoice.ts';
import { differ, netOfLines } from './sums.ts';
import {
  attachmentOf,
  currencyCodeOf,
  dayAt,
  joined,
  lineAt,
  numberAt,
  numberOf,
  present,
  sumOf,
  textsAt,
} from './values.ts';

const CREDIT_TYPES = ['TD04', 'TD08'];
/** Italy's exchange system lets the lines differ from their summary by one euro. */
const LINES_TOLERANCE = 1;
/** The stamp duty, where an invoice says that it is due and not how much it is. */
const STAMP_DUTY = 2;

/** An Italian invoice, ordinary or simplified. Each body of a batch is an invoice. */
export function readFatturaPa(root: Tag): EInvoice[] {
  const header = tagAt(root, 'fatturaelettronicaheader');
  const seller = partyOf(tagAt(header, 'cedenteprestatore'));
  const buyer = partyOf(tagAt(header, 'cessionariocommittente'));
  return tagsAt(root, 'fatturaelettronicabody').map((body) => ({ ...bodyOf(body), seller, buyer }));
}

function bodyOf(body: Tag): Omit<EInvoice, 'seller' | 'buyer'> {
  const general = tagAt(body, 'datigenerali');
  const document = tagAt(general, 'datigeneralidocumento');
  const payments = tagsAt(body, 'datipagamento/dettagliopagamento');
  const simplified = tagsAt(body, 'datibeniservizi').flatMap(simplifiedLineOf);
  const lines = [...tagsAt(body, 'datibeniservizi/dettagliolinee').map(lineOf), ...simplified];
  const summaries = tagsAt(body, 'datibeniservizi/datiriepilogo');
  const taxes = [
    ...summaries.map(taxOf),
    ...simplified.map(({ taxRate = 0, net, tax }) => ({ rate: taxRate, net, tax })),
  ];
  const adjustments = [
    ...tagsAt(document, 'daticassaprevidenziale/importocontributocassa'),
    ...summaries.flatMap((summary) => tagsAt(summary, 'arrotondamento')),
  ].flatMap((tag) => {
    const amount = numberOf(tag);
    return amount ? [{ amount }] : [];
  });

  const net = sumOf(taxes.map((rate) => rate.net));
  const tax = sumOf(taxes.map((rate) => rate.tax));
  const rounding = numberAt(document, 'arrotondamento');
  const computed = net === undefined ? undefined : sumOf([net, tax, rounding]);
  const gross = numberAt(document, 'importototaledocumento') ?? computed;
  const contradicted: EInvoice['contradicted'] = [];
  if (differ(netOfLines({ lines, adjustments }), net, LINES_TOLERANCE)) contradicted.push('net');
  const allowed = computed === undefined ? [] : allowedTotals(computed, document, summaries);
  if (allowed.length > 0 && allowed.every((total) => differ(total, gross, 0.01 * taxes.length))) {
    contradicted.push('gross');
  }

  return {
    syntax: 'FatturaPA',
    kind: CREDIT_TYPES.includes(textAt(document, 'tipodocumento') ?? '')
      ? 'credit-note'
      : 'invoice',
    number: lineAt(document, 'numero'),
    issueDate: dayAt(document, 'data'),
    // Of instalments, the first is the one not to miss.
    dueDate: present(payments.map((payment) => dayAt(payment, 'datascadenzapagamento'))).sort()[0],
    currency: currencyCodeOf(textAt(document, 'divisa')),
    orderRef: lineAt(general, 'datiordineacquisto/iddocumento'),
    precedingRef: lineAt(
      general,
      'datifatturecollegate/iddocumento',
      'datifatturarettificata/numerofr',
    ),
    lines,
    adjustments,
    taxes,
    totals: {
      net,
      tax,
      gross,
      rounding,
      payable: sumOf(payments.map((payment) => numberAt(payment, 'importopagamento'))),
    },
    contradicted,
    payment: {
      reference: lineAt(payments[0], 'codicepagamento'),
      payee: lineAt(payments[0], 'beneficiario'),
      accounts: payments.flatMap((payment) => textsAt(payment, 'iban')),
    },
    notes: textsAt(document, 'causale'),
    attachments: tagsAt(body, 'allegati').flatMap((tag) =>
      attachmentOf(tagAt(tag, 'attachment'), textAt(tag, 'nomeattachment')),
    ),
  };
}

/**
 * No rule fixes the total, and programs differ on whether it counts the stamp duty, the tax that
 * the buyer withholds or pays to the state, and a discount on the whole.
 */
function allowedTotals(computed: number, document: Tag | undefined, summaries: Tag[]): number[] {
  const stamp = tagAt(document, 'datibollo');
  const withheld = tagsAt(document, 'datiritenuta/importoritenuta').map(numberOf);
  const split = summaries.filter((summary) => textAt(summary, 'esigibilitaiva') === 'S');
  const discounts = tagsAt(document, 'scontomaggiorazione').map((tag) => {
    const amount =
      numberAt(tag, 'importo') ?? (computed * (numberAt(tag, 'percentuale') ?? 0)) / 100;
    return textAt(tag, 'tipo') === 'MG' ? amount : -amount;
  });
  return [
    stamp ? (numberAt(stamp, 'importobollo') ?? STAMP_DUTY) : 0,
    -sumAmounts(present(withheld)),
    -sumAmounts(split.map((summary) => taxOf(summary).tax)),
    sumAmounts(discounts),
  ].reduce((totals, part) => totals.flatMap((total) => [total, total + part]), [computed]);
}

function partyOf(party: Tag | undefined): InvoiceParty {
  // A simplified invoice has the same fields at other depths.
  const holders = present([
    tagAt(party, 'datianagrafici/anagrafica'),
    tagAt(party, 'datianagrafici'),
    tagAt(party, 'altridatiidentificativi'),
    tagAt(party, 'identificativifiscali'),
    party,
  ]);
  const field = (path: string): string | undefined =>
    holders.map((holder) => lineAt(holder, path)).find(Boolean);
  const vatNumber = field('idfiscaleiva/idcodice');
  return {
    name: field('denominazione') ?? joined(field('nome'), field('cognome')),
    address: present([
      joined(field('sede/indirizzo'), field('sede/numerocivico')),
      joined(field('sede/cap'), field('sede/comune'), field('sede/provincia')),
      field('sede/nazione'),
    ]),
    taxId: vatNumber && joined(`${field('idfiscaleiva/idpaese') ?? ''}${vatNumber}`),
    email: field('contatti/email'),
  };
}

function lineOf(line: Tag): InvoiceLine {
  return {
    name: lineAt(line, 'descrizione') ?? '',
    quantity: numberAt(line, 'quantita'),
    unitPrice: numberAt(line, 'prezzounitario'),
    taxRate: numberAt(line, 'aliquotaiva'),
    net: numberAt(line, 'prezzototale'),
  };
}

/** Its amount includes the tax, which is given as an amount or as a rate. */
function simplifiedLineOf(line: Tag): (InvoiceLine & { tax: number })[] {
  const gross = numberAt(line, 'importo');
  if (gross === undefined) return [];
  const rate = numberAt(line, 'datiiva/aliquota');
  const tax =
    numberAt(line, 'datiiva/imposta') ??
    Math.round((100 * gross * (rate ?? 0)) / (100 + (rate ?? 0))) / 100;
  const net = sumAmounts([gross, -tax]);
  const taxRate = rate ?? (net ? Math.round((100 * tax) / net) : 0);
  return [{ name: lineAt(line, 'descrizione') ?? '', taxRate, net, tax }];
}

function taxOf(summary: Tag): InvoiceTax {
  return {
    rate: numberAt(summary, 'aliquotaiva') ?? 0,
    net: numberAt(summary, 'imponibileimporto'),
    tax: numberAt(summary, 'imposta') ?? 0,
    exemption: lineAt(summary, 'riferimentonormativo'),
  };
}
