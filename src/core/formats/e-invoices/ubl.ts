import { type Tag, tagAt, tagsAt, textAt } from '../xml/xml-tree.ts';
import type { EInvoice, InvoiceLine, InvoiceParty, InvoiceTotals } from './e-invoice.ts';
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
  present,
  sumOf,
  textsAt,
} from './values.ts';

/** A UBL invoice, credit note or debit note, as Peppol and XRechnung use them. */
export function readUbl(root: Tag): EInvoice[] {
  const sums = tagAt(root, 'legalmonetarytotal') ?? tagAt(root, 'requestedmonetarytotal');
  const seller = tagAt(root, 'accountingsupplierparty');
  const kind = root.name.endsWith('creditnote')
    ? 'credit-note'
    : kindOfCode(textAt(root, 'invoicetypecode'));
  if (!kind || !isUbl(root) || !(sums ?? seller)) return [];

  const currency = currencyCodeOf(
    textAt(root, 'documentcurrencycode') ?? tagAt(sums, 'payableamount')?.attributes?.currencyid,
  );
  const taxTotals = tagsAt(root, 'taxtotal').filter((total) =>
    isInCurrency(tagAt(total, 'taxamount'), currency),
  );
  // Where both currencies are the same, the total without a breakdown repeats the other.
  const detailed = taxTotals.filter((total) => tagAt(total, 'taxsubtotal'));
  const counted = detailed.length > 0 ? detailed : taxTotals.slice(0, 1);
  const invoice = withCheckedSums({
    syntax: 'UBL',
    kind,
    number: lineAt(root, 'id'),
    issueDate: dayAt(root, 'issuedate'),
    dueDate: dayAt(root, 'duedate', 'paymentmeans/paymentduedate', 'paymentterms/paymentduedate'),
    currency,
    orderRef: lineAt(root, 'orderreference/id'),
    precedingRef: lineAt(root, 'billingreference/invoicedocumentreference/id'),
    seller: partyOf(tagAt(seller, 'party')),
    buyer: partyOf(tagAt(root, 'accountingcustomerparty/party')),
    lines: root.children.filter(({ name }) => LINE.test(name)).map(lineOf),
    adjustments: tagsAt(root, 'allowancecharge').flatMap((tag) =>
      adjustmentOf(
        textAt(tag, 'chargeindicator'),
        numberAt(tag, 'amount'),
        lineAt(tag, 'allowancechargereason'),
      ),
    ),
    taxes: counted
      .flatMap((total) => tagsAt(total, 'taxsubtotal'))
      .map((tag) => ({
        rate: numberAt(tag, 'taxcategory/percent', 'percent') ?? 0,
        net: numberAt(tag, 'taxableamount'),
        tax: numberAt(tag, 'taxamount') ?? 0,
        exemption: lineAt(tag, 'taxcategory/taxexemptionreason'),
      })),
    totals: totalsOf(root, sums, sumOf(counted.map((total) => numberAt(total, 'taxamount')))),
    payment: {
      reference: joined(textsAt(root, 'paymentmeans/paymentid')[0]),
      payee: lineAt(root, 'payeeparty/partyname/name'),
      accounts: textsAt(root, 'paymentmeans/payeefinancialaccount/id'),
      terms: textAt(root, 'paymentterms/note'),
    },
    // A note may begin with the code of its subject, as in `#REG#`.
    notes: textsAt(root, 'note').map((note) => note.replace(/^#[A-Z]{3}#/, '')),
    attachments: tagsAt(
      root,
      'additionaldocumentreference/attachment/embeddeddocumentbinaryobject',
    ).flatMap((content) => attachmentOf(content)),
  });
  return [invoice];
}

const LINE = /^(?:invoice|creditnote|debitnote)line$/;

/** The Czech ISDOC has the same names in a namespace of its own, with other meanings. */
function isUbl({ attributes = {} }: Tag): boolean {
  return (
    !attributes.xmlns ||
    Object.values(attributes).some((value) => value.includes('oasis:names:specification:ubl'))
  );
}

function totalsOf(root: Tag, sums: Tag | undefined, tax: number | undefined): InvoiceTotals {
  const payable = numberAt(sums, 'payableamount');
  const prepaid = numberAt(sums, 'prepaidamount');
  const rounding = numberAt(sums, 'payableroundingamount');
  // Outside EN 16931, only the payable amount is required.
  const gross =
    numberAt(sums, 'taxinclusiveamount') ??
    (payable === undefined ? undefined : sumOf([payable, prepaid, -(rounding ?? 0)]));
  // Denmark's OIOUBL 2 has the tax where the others have the net total.
  const isDanish = /^OIOUBL-2/i.test(textAt(root, 'customizationid') ?? '');
  const net = isDanish ? sumOf([gross, -(tax ?? 0)]) : numberAt(sums, 'taxexclusiveamount');
  return { net, tax, gross, prepaid, rounding, payable };
}

function partyOf(party: Tag | undefined): InvoiceParty {
  const address = tagAt(party, 'postaladdress');
  const vat = tagsAt(party, 'partytaxscheme').find(
    (scheme) => textAt(scheme, 'taxscheme/id')?.toUpperCase() === 'VAT',
  );
  return {
    name:
      lineAt(party, 'partylegalentity/registrationname', 'partyname/name') ??
      joined(textAt(party, 'person/firstname'), textAt(party, 'person/familyname')),
    address: present([
      joined(textAt(address, 'streetname'), textAt(address, 'buildingnumber')),
      lineAt(address, 'additionalstreetname'),
      ...textsAt(address, 'addressline/line'),
      joined(textAt(address, 'postalzone'), textAt(address, 'cityname')),
      lineAt(address, 'country/identificationcode'),
    ]),
    taxId: lineAt(vat, 'companyid'),
    email: lineAt(party, 'contact/electronicmail'),
  };
}

function lineOf(line: Tag): InvoiceLine {
  const name = lineAt(line, 'item/name', 'item/description', 'note') ?? '';
  const description = lineAt(line, 'item/description', 'note');
  const price = numberAt(line, 'price/priceamount');
  return {
    name,
    description: description === name ? undefined : description,
    quantity: numberAt(line, 'invoicedquantity', 'creditedquantity', 'debitedquantity'),
    unitPrice: price && price / (numberAt(line, 'price/basequantity') || 1),
    taxRate: numberAt(line, 'item/classifiedtaxcategory/percent'),
    net: numberAt(line, 'lineextensionamount'),
  };
}
