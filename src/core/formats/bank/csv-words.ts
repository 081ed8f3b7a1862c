import { fold } from '../../model/text.ts';

/** A heading as it is matched: `Date d'opération` and `DATE_OPERATION` are nearly one. */
export function bare(text: string): string {
  return fold(text.slice(0, 100))
    .replace(/\b[a-z]{1,2}\$/g, '')
    .replaceAll('ß', 'ss')
    .replaceAll('ł', 'l')
    .replaceAll('ø', 'o')
    .replaceAll('ı', 'i')
    .normalize()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Each word is a pattern, found anywhere in a bare heading unless it is anchored. */
function words(list: string): RegExp {
  return new RegExp(list.trim().split(/\s+/).join('|'), 'u');
}

function wholeWords(list: string): RegExp {
  return new RegExp(`^(?:${words(list).source})$`, 'u');
}

/** Where a heading stands in a list of patterns, the best first, or -1. */
export function rankOf(heading: string, ranks: RegExp[]): number {
  return ranks.findIndex((pattern) => pattern.test(heading));
}

export const BOOKING_DATE = words(`
  ^post(ed|ing)?(date|on)?$ postingdate posteddate dateposted booking booked processed completed
  comptab buchung gebucht contab boek verrekening lancamento bokfor bogfor kirjaus zauctovani
  ksiegowania konyveles`);
export const VALUE_DATE = words(`
  value valeur wertstellung valuta valor rente interest erteknap arvopaiva`);
export const DATE = words(`
  date datum fecha ^data ^dato dato$ ^dag$ ^day$ ^tag$ ^jour$ created ^time(stamp)?$ tarih paiva
  ^fvalor ^foper buchung$ buchungstag ^posted ^bokfor ^bogfor дата ημερομηνια 日付 日期 取引日 날짜 일자 일시`);
/** Dates of the statement or of a deadline, and not of the transaction. */
export const OTHER_DATE = words(`
  evaluation ^date(du|au|from|to)$ statement extrait due dispute export updated birth expir`);

export const BALANCE = words(`
  balance ^bal$ runningbal runningtotal solde saldo kontostand egyenleg zustatek zostatok bakiye
  disponible ^stand остаток υπολοιπο 残高 余额 잔액`);
/** The amount before conversion, a charge on it, or a part of it. */
export const SIDE_FIGURE = words(`
  orig oorspr ursprung foreign fremd ^local etrang extranj ester[ao] instructed converted refunded
  ^fee (?<!after)fees?$ feeamount ^tax ^vat frais gebuhr gebuehr comis commis kosten (?<!ent)rate$ kurs koers taux
  ^sous teilbetrag einzel individual disputed limit ^transferamount`);
export const FEE = words('^fee$');
const AMOUNT = `amount ^amt amt$ montant betrag importe importo bedrag montante quantia monto belopp
  belop belob maara summa kwota castka ciastka osszeg tutar ^suma iznos znesek сумма сума ποσο 金額 金额 금액`;
export const AMOUNTS = [
  words('^net(amount)?$ ^netto$ buchungsbetrag billingamount billedamount abrechnungsbetrag'),
  wholeWords(AMOUNT),
  words(AMOUNT),
  words(
    '^(umsatz|valor|value|somme|sum|gross|brut|brutto|bruto|objem|movimento|mutatie)(in)?([a-z]{3})?$',
  ),
];
export const DEBIT = words(`
  debit debet withdraw paidout moneyout ^out([a-z]{3})?$ amountout outflow outgoing spent expense
  ^charges?$ ^payments?$ ^dr$ depense retrait sortie ^soll belastung lastschrift ausgang ausgabe
  auszahlung cargo ^debe$ gasto retiro addebit uscit ^dare$ ^af$ bedragaf afschrijving ^uit$ saida
  uttag ^ut$ utfrakonto obciazeni wydatki terheles ^borc расход χρεωση 出金 支出 引出 출금`);
export const CREDIT = words(`
  credit deposit paidin moneyin ^in([a-z]{3})?$ amountin$ inflow incoming received income ^receipts?$
  ^cr$ recette depot entree ^haben gutschrift eingang einnahme einzahlung abono ^haber ingreso entrat
  ^avere$ ^bij$ bedragbij bijschrijving entrada insattning ^inn$ innpakonto uznani wplywy jovairas
  ^alacak приход πιστωση 入金 收入 預入 입금`);
/** Holds a word for debit or credit, and is neither. */
export const NOT_A_SIDE = words(
  'card carte karte creditor debitor (cred|deb)iteurs?$ ^in(dex|voice)$',
);

export const CURRENCY = words(`
  currency ^ccy ^cur$ ^curr$ devise ^monn wahrung waehrung moneda divisa ^valuta$ ^munt moeda waluta
  ^mena$ deviza валюта`);
export const ACCOUNTS = [
  words(`^iban(auftrag|bban) ^account(number|num|no|nr|id)$ ^rekening(nummer)?$ ^numerodecompte$
    ^n(o|um)?(de)?compte$ ^numerodecuenta$ ^szamlaszam$`),
  words(`^account(name)?$ ^auftrag(s|geber)konto$ ^compte$ ^cuenta$ ^conto$ ^conta$ ^card(no|number)$
    ^cardused`),
];
/** As often the other party's as the owner's. The owner's comes before the date. */
export const EITHER_ACCOUNT = words('^iban$ ^konto(nummer|nr)?$');
export const ID = words(`
  ^(transaction|trans|txn|unique|fit)?id$ ^transactionreferencenumber$ ^referencnicislotransakce$
  ^transaktions(id|code)$ ^id(dela|de)?(transaction|transaccion|transazione) ^identificador$`);
export const STATUS = words(
  '^stat(us|e|ut|o)$ ^etat$ ^estado$ ^info$ ^transactionstatus$ ^balanceimpact$',
);
export const UNBOOKED = words(`
  ^pending ^declined ^denied ^failed ^reverted ^cancell?ed ^rejected ^authori[sz]ed$ ^enattente ^refuse
  ^annule vorgemerkt ^offen$ ^ausstehend ^abgelehnt ^pendiente ^rechazad ^insospeso ^inbehandeling
  ^pendente ^reserv(ed|erat|ert|eret|ation)$ ^vente(r|nde)$ ^autorizzat[oa]$ ^noncontabilizzat
  ^nichtgebucht ^oczekuj ^blokada$ ^void(ed)?$ ^expired$ ^memo$`);

export const LABELS = [
  words(`payee merchant ^name$ ^naam ^nom$ ^nombre$ partner(name|neve) counterpart(y|yname)$ beneficia
    empfanger empfaenger begunstig beguenstig ^auftraggeber$ zahlungspflichtig zahlungsbeteiligter
    ^tiers$ handelaar ^tegenpartij$ ^mottagare ^modtager ^saaja counteraccountname nazevprotiuctu
    odbiorca kontrahent`),
  words(`descri ^desc$ detail narrati particulars libell intitule ^label$ ^title$ ^operation$ ^nature
    ^text text$ ^tekst forklaring beschreibung concepto movimiento causale omschrijving historico
    lancamento beskriv ^opis popis reszletek aciklama ^transaction$ bankovnispojeni описание назначение
    περιγραφη 摘要 内容 적요`),
  words(`memo ^reason$ purpose message ^paymentreference$ .remark communication ^motif
    verwendungszweck ^vwz mitteilung mededeling observa meddelande viesti tytul zprava kozlemeny`),
];
export const NOT_A_LABEL = words(`
  iban bic$ id$ code$ konto(nummer|nr)?$ account(number|no)?$ ^customer ^seller uiteindelijk initier`);
/** Says less than a label, or is the person's to change, and is used where a row has none. */
export const KIND = words(
  '^notes?$ ^remarks?$ type typ$ art$ tipo soort referen categor kategor vorgang ^action$',
);

export const FLAG_OUT = wholeWords(`
  d db dr dbit debit debet debito debitcard s soll af o out outflow outgoing withdrawal expense cargo
  dare addebito uscita saida belastung ausgang ausgabe gasto depense directdebit purchase pos atm
  check cheque fee (market|limit)?buy obciazenie kiadas 支出 出金`);
export const FLAG_IN = wholeWords(`
  c cr crdt credit credito k kredit h haben bij i in inflow incoming deposit income abono avere
  accredito entrata entrada gutschrift eingang einnahme ingreso recette dep dslip refund (market|limit)?sell dividend
  uznanie bevetel 收入 入金`);
export const SIGN = words('^sign[eo]?$ ^segno$ ^sens$ vorzeichen ^teken$');
export const NOT_A_FLAG = words('card funding status cleared categor');

/** Headings of languages whose countries all put the day first. `Date` and `Data` alone say nothing. */
export const DAY_FIRST = words(`
  montant libelle solde ^dated[eo] ^dateop ^datecompt ^datevaleur datum buchung betrag fecha importe
  importo descrizione causale bedrag omschrijving descricao historico ^valor$ ^saldo ^dato belopp kwota
  tarih дата`);

/** Begins a row that sums others up. With a date, `TOTAL` is a filling station. */
export const SUMMARY = words(`
  ^(sub|sous|grand)?tota ^sum ^somme ^gesamt balance solde saldo kontostand ^umsatztotal`);
const BALANCE_NAMES = words(`
  (opening|closing|beginning|starting|ending|previous|final|initial)balance
  balance((brought|carried)?forward|bf|cf) (ancien|nouveau)solde solde(initial|final|precedent)?
  (anfangs|end|schluss|begin|eind)saldo (alter|neuer)?(kontostand|saldo)
  saldo(anterior|inicial|final|iniziale|finale|dodia|contabile)`);
/** The whole label, but for a date: shops have such words in their names. */
export const BALANCE_ROW = new RegExp(
  `^(?:${BALANCE_NAMES.source})(?:(?:asof|on|a[ulm]|vom|per)?\\d+)?$`,
);

export const ORDER = words(
  '^order(id|no|number|date)$ ^(numerode)?commande$ ^bestell(nummer|datum)$',
);
export const GOODS = words('^items?$ ^product shipping ^quantity ^articles?$ ^artikel versand');
/** Found in the exports of card issuers that print a purchase as positive. */
export const CARD_ISSUER = words('^cardmember ^cardused ^purchasedby ^merchantcategory');
/** On a card's statement this is money in, whichever sign it has. */
export const CARD_REPAYMENT = words(`
  payment.*thank(you|s) paiement.*merci ^directpay(?!ment) ^paymentreceived$ ^pagamentorecebido$
  zahlung.*erhalten.*dank bedanktvooruwbetaling graciasporsupago pagamento.*grazie`);
/** A kind of transaction that is surely money out. A cheque or an ATM can be a deposit. */
export const SPENDING = wholeWords('purchase debit withdrawal');
/** Labels that speak for money in, where no figure does. */
export const INCOME = words(`
  payroll salary ^deposit deposit$ ^refund ^interest(paid|earned)?$ salaire gehalt nomina stipendio
  salaris salario`);
