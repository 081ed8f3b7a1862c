import { type Tag, tagAt, tagsAt, textAt, textOf } from '../xml/xml-tree.ts';
import type { EInvoice, InvoiceLine, InvoiceParty } from './e-invoice.ts';
import { withCheckedSums } from './sums.ts';
import {
  adjustmentOf,
  attachmentOf,
  currencyCodeOf,
  dayAt,
  isInCurrency,
  joined,
  kindOfCode,
  lineAt,
  numberAt,
  numberOf,
  present,
  sumOf,
  textsAt,
} from './values.ts';

/** What the two generations of the syntax name differently. */
interface Dialect {
  syntax: EInvoice['syntax'];
  document: string;
  transaction: string;
  /** Each of these two is followed by `agreement`, `delivery` or `settlement`. */
  header: string;
  line: string;
  headerSums: string;
  lineSums: string;
}

const CII: Dialect = {
  syntax: 'CII',
  document: 'exchangeddocument',
  transaction: 'supplychaintradetransaction',
  header: 'applicableheadertrade',
  line: 'specifiedlinetrade',
  headerSums: 'specifiedtradesettlementheadermonetarysummation',
  lineSums: 'specifiedtradesettlementlinemonetarysummation',
};

const ZUGFERD_1: Dialect = {
  syntax: 'ZUGFeRD 1',
  document: 'headerexchangeddocument',
  transaction: 'specifiedsupplychaintradetransaction',
  header: 'applicablesupplychaintrade',
  line: 'specifiedsupplychaintrade',
  headerSums: 'specifiedtradesettlementmonetarysummation',
  lineSums: 'specifiedtradesettlementmonetarysummation',
};

/** A Cross Industry Invoice: ZUGFeRD 1 and 2, Factur-X or XRechnung. */
export function readCii(root: Tag): EInvoice[] {
  const dialect = tagAt(root, ZUGFERD_1.document) ? ZUGFERD_1 : CII;
  const document = tagAt(root, dialect.document);
  const kind = kindOfCode(textAt(document, 'typecode'));
  if (!document || !kind) return [];

  const transaction = tagAt(root, dialect.transaction);
  const agreement = tagAt(transaction, `${dialect.header}agreement`);
  const settlement = tagAt(transaction, `${dialect.header}settlement`);
  const sums = tagAt(settlement, dialect.headerSums);
  const terms = tagsAt(settlement, 'specifiedtradepaymentterms');
  const account = 'specifiedtradesettlementpaymentmeans/payeepartycreditorfinancialaccount';
  const currency = currencyCodeOf(
    textAt(settlement, 'invoicecurrencycode') ??
      tagAt(sums, 'grandtotalamount')?.attributes?.currencyid,
  );
  const total = (name: string): number | undefined =>
    numberOf(tagsAt(sums, name).find((amount) => isInCurrency(amount, currency)));
  const taxes = tagsAt(settlement, 'applicabletradetax').map((tag) => ({
    rate: numberAt(tag, 'rateapplicablepercent', 'applicablepercent') ?? 0,
    net: numberAt(tag, 'basisamount'),
    tax: numberAt(tag, 'calculatedamount') ?? 0,
    exemption: lineAt(tag, 'exemptionreason'),
  }));
  const invoice = withCheckedSums({
    syntax: dialect.syntax,
    kind,
    number: lineAt(document, 'id'),
    issueDate: dayAt(
      document,
      'issuedatetime/datetimestring',
      'issuedatetime/datetime',
      'issuedatetime',
    ),
    // Earlier terms are those of a discount.
    dueDate: present(terms.map((term) => dayAt(term, 'duedatedatetime/datetimestring')))
      .sort()
      .at(-1),
    currency,
    orderRef: lineAt(
      agreement,
      'buyerorderreferenceddocument/issuerassignedid',
      'buyerorderreferenceddocument/id',
    ),
    precedingRef: lineAt(settlement, 'invoicereferenceddocument/issuerassignedid'),
    seller: partyOf(tagAt(agreement, 'sellertradeparty')),
    buyer: partyOf(tagAt(agreement, 'buyertradeparty')),
    lines: tagsAt(transaction, 'includedsupplychaintradelineitem')
      .map((line) => lineOf(line, dialect))
      .filter(({ name, net }) => name || net),
    adjustments: [
      ...tagsAt(settlement, 'specifiedtradeallowancecharge').flatMap((tag) =>
        adjustmentOf(
          textAt(
            tag,
            'chargeindicator/indicator',
            'chargeindicator/indicatorstring',
            'chargeindicator',
          ),
          numberAt(tag, 'actualamount'),
          lineAt(tag, 'reason'),
        ),
      ),
      ...tagsAt(settlement, 'specifiedlogisticsservicecharge').flatMap((tag) =>
        adjustmentOf('true', numberAt(tag, 'appliedamount'), lineAt(tag, 'description')),
      ),
    ],
    taxes,
    totals: {
      net: total('taxbasistotalamount'),
      tax: total('taxtotalamount') ?? sumOf(taxes.map(({ tax }) => tax)),
      gross: total('grandtotalamount'),
      prepaid: total('totalprepaidamount'),
      rounding: total('roundingamount'),
      payable: total('duepayableamount'),
    },
    payment: {
      reference: lineAt(settlement, 'paymentreference'),
      payee: lineAt(settlement, 'payeetradeparty/name'),
      accounts: ['ibanid', 'proprietaryid'].flatMap((id) =>
        textsAt(settlement, `${account}/${id}`),
      ),
      terms: terms.flatMap((term) => textsAt(term, 'description')).join('\n') || undefined,
    },
    notes: textsAt(document, 'includednote/content'),
    attachments: tagsAt(agreement, 'additionalreferenceddocument/attachmentbinaryobject').flatMap(
      (content) => attachmentOf(content),
    ),
  });
  return [invoice];
}

function partyOf(party: Tag | undefined): InvoiceParty {
  const address = tagAt(party, 'postaltradeaddress');
  const vat = tagsAt(party, 'specifiedtaxregistration/id').find(
    ({ attributes }) => attributes?.schemeid === 'VA',
  );
  return {
    name: lineAt(party, 'name', 'specifiedlegalorganization/tradingbusinessname'),
    address: present([
      ...['lineone', 'linetwo', 'linethree'].map((line) => lineAt(address, line)),
      joined(textAt(address, 'postcodecode'), textAt(address, 'cityname')),
      lineAt(address, 'countryid'),
    ]),
    taxId: joined(textOf(vat)),
    email: lineAt(party, 'definedtradecontact/emailuriuniversalcommunication/uriid'),
  };
}

function lineOf(line: Tag, dialect: Dialect): InvoiceLine {
  const settlement = tagAt(line, `${dialect.line}settlement`);
  const prices = tagAt(line, `${dialect.line}agreement/netpriceproducttradeprice`);
  const price = numberAt(prices, 'chargeamount');
  // The amount of a group is that of its own lines again.
  const isCounted = !/^(?:GROUP|INFORMATION)$/.test(
    textAt(line, 'associateddocumentlinedocument/linestatusreasoncode') ?? '',
  );
  return {
    name:
      lineAt(
        line,
        'specifiedtradeproduct/name',
        'associateddocumentlinedocument/includednote/content',
      ) ?? '',
    description: lineAt(line, 'specifiedtradeproduct/description'),
    quantity: numberAt(line, `${dialect.line}delivery/billedquantity`),
    unitPrice: price && price / (numberAt(prices, 'basisquantity') || 1),
    taxRate: numberAt(
      tagAt(settlement, 'applicabletradetax'),
      'rateapplicablepercent',
      'applicablepercent',
    ),
    net: isCounted ? numberAt(settlement, `${dialect.lineSums}/linetotalamount`) : undefined,
  };
}
