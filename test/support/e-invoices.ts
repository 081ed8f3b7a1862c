// Small invented e-invoices in each syntax. Each comes to 100.00 net and 119.00 gross.

const tag = (name, content, attributes = '') =>
  content === undefined ? '' : `<${name}${attributes}>${content}</${name}>`;

/** `a/b` gives `<a><b>…</b></a>`. */
const at = (path, content) =>
  path.split('/').reduceRight((inner, name) => tag(name, inner), content);

export function ubl({
  root = 'Invoice',
  type = '380',
  number = 'R-1001',
  seller = 'Müller &amp; Söhne GmbH',
  line = '100.00',
  net = '100.00',
  tax = '19.00',
  gross = '119.00',
  payable = gross,
  extra = '',
} = {}) {
  const euros = (name, amount) => tag(`cbc:${name}`, amount, ' currencyID="EUR"');
  const isCredit = root === 'CreditNote';
  return `<${root} xmlns="urn:oasis:names:specification:ubl:schema:xsd:${root}-2" xmlns:cac="urn:a" xmlns:cbc="urn:b">
    <cbc:ID>${number}</cbc:ID><cbc:IssueDate>2025-03-14+01:00</cbc:IssueDate>
    ${tag(`cbc:${root}TypeCode`, type)}<cbc:Note>#AAI#Thank you</cbc:Note>
    <cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>${extra}
    <cac:AccountingSupplierParty><cac:Party>
      ${at('cac:PostalAddress/cbc:CityName', 'Köln')}
      <cac:PartyTaxScheme><cbc:CompanyID>DE123456789</cbc:CompanyID>${at('cac:TaxScheme/cbc:ID', 'VAT')}</cac:PartyTaxScheme>
      ${at('cac:PartyLegalEntity/cbc:RegistrationName', seller)}
    </cac:Party></cac:AccountingSupplierParty>
    ${at('cac:AccountingCustomerParty/cac:Party/cac:PartyName/cbc:Name', 'Ada Buyer')}
    <cac:PaymentMeans><cbc:PaymentDueDate>2025-04-13</cbc:PaymentDueDate><cbc:PaymentID>RF18 5390</cbc:PaymentID></cac:PaymentMeans>
    <cac:TaxTotal><cbc:TaxAmount currencyID="SEK">210.00</cbc:TaxAmount></cac:TaxTotal>
    <cac:TaxTotal>${euros('TaxAmount', tax)}
      <cac:TaxSubtotal>${euros('TaxableAmount', net)}${euros('TaxAmount', tax)}${at('cac:TaxCategory/cbc:Percent', 19)}</cac:TaxSubtotal>
    </cac:TaxTotal>
    <cac:LegalMonetaryTotal>${euros('TaxExclusiveAmount', net)}${euros('TaxInclusiveAmount', gross)}${euros('PayableAmount', payable)}</cac:LegalMonetaryTotal>
    <cac:${root}Line>${tag(isCredit ? 'cbc:CreditedQuantity' : 'cbc:InvoicedQuantity', 2)}${euros('LineExtensionAmount', line)}${at('cac:Item/cbc:Name', 'Shelf')}</cac:${root}Line>
  </${root}>`;
}

export function cii({ type = '380', isFirstVersion = false } = {}) {
  const xml = `<rsm:CrossIndustryInvoice xmlns:rsm="urn:r">
    <rsm:ExchangedDocument><ID>R-1001</ID><TypeCode>${type}</TypeCode>${at('IssueDateTime/DateTimeString', '20250314')}</rsm:ExchangedDocument>
    <rsm:SupplyChainTradeTransaction>
      <IncludedSupplyChainTradeLineItem>
        ${at('SpecifiedTradeProduct/Name', 'Shelf')}${at('SpecifiedLineTradeDelivery/BilledQuantity', 2)}
        ${at('SpecifiedLineTradeSettlement/SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount', 100)}
      </IncludedSupplyChainTradeLineItem>
      <ApplicableHeaderTradeAgreement><SellerTradeParty><Name>Müller &amp;\r\nSöhne GmbH</Name>
        <SpecifiedTaxRegistration><ID schemeID="FC">201/113/40209</ID></SpecifiedTaxRegistration>
        <SpecifiedTaxRegistration><ID schemeID="VA">DE123456789</ID></SpecifiedTaxRegistration>
      </SellerTradeParty></ApplicableHeaderTradeAgreement>
      <ApplicableHeaderTradeSettlement>
        <PaymentReference>RF18 5390</PaymentReference><InvoiceCurrencyCode>EUR</InvoiceCurrencyCode>
        <ApplicableTradeTax><CalculatedAmount>19</CalculatedAmount><BasisAmount>100</BasisAmount><RateApplicablePercent>19</RateApplicablePercent></ApplicableTradeTax>
        ${at('SpecifiedTradePaymentTerms/DueDateDateTime/DateTimeString', '20250413')}
        <SpecifiedTradeSettlementHeaderMonetarySummation><TaxBasisTotalAmount>100</TaxBasisTotalAmount>
          <TaxTotalAmount currencyID="SEK">210</TaxTotalAmount><TaxTotalAmount currencyID="EUR">19</TaxTotalAmount>
          <GrandTotalAmount>119</GrandTotalAmount><DuePayableAmount>119</DuePayableAmount>
        </SpecifiedTradeSettlementHeaderMonetarySummation>
      </ApplicableHeaderTradeSettlement>
    </rsm:SupplyChainTradeTransaction>
  </rsm:CrossIndustryInvoice>`;
  if (!isFirstVersion) return xml;
  return xml
    .replaceAll('CrossIndustryInvoice', 'CrossIndustryDocument')
    .replaceAll(':ExchangedDocument', ':HeaderExchangedDocument')
    .replaceAll(':SupplyChainTradeTransaction', ':SpecifiedSupplyChainTradeTransaction')
    .replace(/(?:Header|Line)Trade/g, 'SupplyChainTrade')
    .replace(/(?:Header|Line)Monetary/g, 'Monetary')
    .replaceAll('RateApplicable', 'Applicable');
}

export function fatturaPa(...bodies) {
  const body = ({ type = 'TD01', number = '7/A', gross, extra = '' }) => `<FatturaElettronicaBody>
    ${at('DatiGenerali/DatiGeneraliDocumento', `<TipoDocumento>${type}</TipoDocumento><Divisa>EUR</Divisa><Data>2025-03-14</Data><Numero>${number}</Numero>${extra}${tag('ImportoTotaleDocumento', gross)}`)}
    <DatiBeniServizi>
      <DettaglioLinee><Descrizione>Consulenza</Descrizione><PrezzoTotale>100.00</PrezzoTotale></DettaglioLinee>
      <DatiRiepilogo><AliquotaIVA>19.00</AliquotaIVA><ImponibileImporto>100.00</ImponibileImporto><Imposta>19.00</Imposta></DatiRiepilogo>
    </DatiBeniServizi></FatturaElettronicaBody>`;
  return `<p:FatturaElettronica xmlns:p="urn:p">
    ${at('FatturaElettronicaHeader/CedentePrestatore/DatiAnagrafici/Anagrafica', '<Nome>Niccolò</Nome><Cognome>Bianchi</Cognome>')}
    ${bodies.map(body).join('')}</p:FatturaElettronica>`;
}

export const inEnvelope = (payload) =>
  `<StandardBusinessDocument>${at('StandardBusinessDocumentHeader/HeaderVersion', '1.0')}${payload}</StandardBusinessDocument>`;

/** CMS SignedData without a signer. A streamed one has open lengths, and its content in chunks. */
export function signed(content, { isStreamed = false } = {}) {
  const hex = (text) => Buffer.from(text, 'hex');
  const definite = (type, ...parts) => {
    const body = Buffer.concat(parts);
    return Buffer.concat([Buffer.of(type, 0x82, body.length >> 8, body.length & 255), body]);
  };
  const open = (type, ...parts) => Buffer.concat([Buffer.of(type, 0x80), ...parts, hex('0000')]);
  const node = isStreamed ? open : definite;
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / 100) }, (_, index) =>
    definite(4, bytes.subarray(index * 100, index * 100 + 100)),
  );
  const octets = isStreamed ? open(0x24, ...chunks) : definite(4, bytes);
  const encapsulated = node(0x30, hex('06092a864886f70d010701'), node(0xa0, octets));
  return node(
    0x30,
    hex('06092a864886f70d010702'),
    node(0xa0, node(0x30, hex('0201013100'), encapsulated, hex('3100'))),
  );
}
