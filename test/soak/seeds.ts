// One small, good file of each kind that Garner imports.

import { vCard } from '../support/household.ts';
import { fakePdf } from '../support/web.ts';

const MAIL = `From: =?utf-8?Q?Volt_=C3=89nergie?= <bills@volt.example>
To: me@home.example, "Ray, Bob" <bob@home.example>
Subject: Your bill
Date: Sat, 1 Mar 2025 09:30:00 +0100
Message-ID: <1@volt.example>
Content-Type: multipart/mixed; boundary="part"

--part
Content-Type: text/html; charset=iso-8859-1
Content-Transfer-Encoding: quoted-printable

<p>Voil=E0 <b>your</b> bill
--part
Content-Type: application/pdf; name*=utf-8''f%C3%A9vrier.pdf
Content-Transfer-Encoding: base64

${fakePdf('bill').toString('base64')}
--part--
`;

export const FILES = {
  csv: 'Konto;DE02120300000000202051\n\nBuchungstag;Verwendungszweck;Soll;Haben;Saldo\n13.03.2025;"Volt; März";1.234,56;;100,00\n14.03.2025;Gehalt;;2.000,00;2.100,00\n',
  'csv with one amount':
    'Date,Description,Amount,Currency\n03/13/2025,"Volt ""March""",-42.50,USD\n03/14/2025,Pay,"2,000.00",USD\n',
  ofx: 'OFXHEADER:100\nCHARSET:1252\n\n<OFX><BANKMSGSRSV1><STMTTRNRS><STMTRS><CURDEF>EUR<BANKACCTFROM><ACCTID>123</BANKACCTFROM><BANKTRANLIST>\n<STMTTRN><TRNTYPE>DEBIT<DTPOSTED>20250313120000[+1:CET]<TRNAMT>-42.50<FITID>1<NAME>Volt &amp; Co<MEMO>March</STMTTRN>\n</BANKTRANLIST></STMTRS></STMTTRNRS></BANKMSGSRSV1></OFX>',
  qif: "!Account\nNCurrent\n^\n!Type:Bank\nD3/13'25\nT-1,042.50\nPVolt\nMMarch\nSHome\n$-42.50\n^\n",
  camt: '<?xml version="1.0"?><Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt><Stmt><Acct><Id><IBAN>DE02120300000000202051</IBAN></Id></Acct><Ntry><Amt Ccy="EUR">42.50</Amt><CdtDbtInd>DBIT</CdtDbtInd><Sts>BOOK</Sts><BookgDt><Dt>2025-03-13</Dt></BookgDt><NtryDtls><TxDtls><RmtInf><Ustrd>Volt</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry></Stmt></BkToCstmrStmt></Document>',
  vcard: vCard(
    'N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:M=C3=BCller;Anna;;;',
    'item1.EMAIL;TYPE=home,pref:anna@home.example',
    'TEL;VALUE=uri:tel:+33-1-99-00-00-00',
    'ADR;LABEL="1 Road":;;1 Road\\, left;Town;;1000;Land',
    'BDAY:--0313',
    'NOTE:one\\ntwo\r\n  three',
  ),
  bookmarks:
    '<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<DL><p><DT><H3>Home</H3><DL><p><DT><A HREF="https://volt.example/?a=1&amp;b" ADD_DATE="1741856400" TAGS="a,b">Volt</A><DD>Bills</DL></DL>',
  eml: MAIL,
  mbox: `From volt Sat Mar  1 09:30:00 2025\n${MAIL}\nFrom bob Sun Mar  2 09:30:00 2025\nFrom: bob@home.example\nSubject: Hello\n\n>From here\n`,
  pdf: fakePdf('scan'),
  png: Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
    'base64',
  ),
};
