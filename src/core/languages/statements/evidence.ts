// Words that correct the first reading of a statement. They have no part in a transaction's key,
// so these lists may grow. Entries have the form of schema/bank-words.ts.

import type { WordList } from '../schema/word-list.ts';

type Evidence =
  | 'opening'
  | 'closing'
  | 'turnover'
  | 'notBooked'
  | 'closed'
  | 'refunded'
  | 'paymentMethod'
  | 'direction'
  | 'cardHolder'
  | 'cardTitle'
  | 'cardCredit'
  | 'wages'
  | 'foreign'
  | 'notAnAmount'
  | 'source'
  | 'target'
  | 'name'
  | 'reference'
  | 'ownTransfer';

export const STATEMENT_EVIDENCE: Record<Evidence, WordList> = {
  /** The whole label of the balance that a statement starts with, but for a date. */
  opening: `{opening|beginning|starting|previous|initial} balance, (balance )brought forward,
    balance b/f, ancien solde, solde {initial|précédent}, solde de début, anfangssaldo,
    anfangsbestand, alter {kontostand|saldo}, saldo {anterior|inicial|iniziale}, beginsaldo,
    saldo początkowe, počáteční zůstatek, ingående {saldo|balans}, inngående saldo, startsaldo,
    primosaldo, alkusaldo, devreden bakiye, açılış bakiyesi, sākuma atlikums, algsaldo, 前月繰越,
    繰越(残高), 期初余额, 上期余额, 期初餘額`,
  /** The same for the balance that it ends with. "New Balance" sells shoes. */
  closing: `{closing|ending|final} balance, (balance )carried forward, balance c/f, nouveau solde,
    solde final, solde de fin, endsaldo, endbestand, schlusssaldo, neuer {kontostand|saldo},
    saldo final(e), eindsaldo, saldo końcowe, konečný zůstatek, utgående {saldo|balans}, slutsaldo,
    sluttsaldo, ultimosaldo, loppusaldo, kapanış bakiyesi, beigu atlikums, lõppsaldo, 次月繰越,
    期末余额, 期末餘額`,
  /** The label of a row that sums others up, if its amount is their sum. */
  turnover: `*total*, *turnover*, sum*, somme*, *umsätze*, gesamt*, *omzet*, *obroty*, obrat*,
    *omsättning*, i alt, yhteensä, toplam*, apgrozījums, käive, *合計*, *合计*`,
  /** The status of a row that moved no money. */
  notBooked: `on hold, hold, scheduled, authori[sz]ation, unpaid, not completed,
    renvoyé*, rétabli*, échoué*, rejeté*, autorisé*, réservé*, storniert*, fehlgeschlagen*,
    rückgängig*, reserviert*, autorisiert*, revertid*, cancelad*, anulad*, denegad*, fallid*,
    autorizad*, retenid*, recusad*, annullat*, rifiutat*, in attesa*, geannuleerd*, geweigerd*,
    gereserveerd*, mislukt*, teruggedraaid*, odrzucon*, anulowan*, cofnięt*, zamítnut*, zrušen*,
    čekající*, blokace, reserverad*, väntande, nekad*, avbruten, afvist*, avvist*, varaus,
    katevaraus, hylätty, peruttu, beklemede, provizyon*, iptal*, reddedildi, 未確定, 保留(中), 取消,
    失敗, *失败, 等待付款, 待支付, 已撤销, 已取消`,
  /** The status of an order that was closed, paid or not. */
  closed: '交易关闭, 已关闭, 交易關閉',
  /** The status of money that has come back. */
  refunded: 'refunded, 退款成功',
  /** The heading of the means of payment. */
  paymentMethod: 'payment method',
  /** The heading of a column that tells the direction, whatever else its cells say. */
  direction: 'money in or out',
  /** A heading that only a card's statement has. */
  cardHolder: `*card holder*, card member*, *karteninhaber*, titulaire de la carte, porteur,
    titular de la tarjeta, titolare (della )carta, kaarthouder, kaartlid, titular do cartão,
    posiadacz karty, držitel karty, kortinnehavare, kortholder, kortinhaltija, kart sahibi,
    (ご)利用者, 持卡人`,
  /** In the title of a card's statement. */
  cardTitle: `*credit card*, *kreditkarte*, *carte de crédit*, *tarjeta de crédito*,
    *carta di credito*, *cartão de crédito*, *karta kredytowa*, *kreditní karta*, *kreditkort*,
    *kredittkort*, *luottokortti*, *kredi kartı*, *クレジットカード*, *信用卡*`,
  /** The label or category of money that comes in to a card. */
  cardCredit: 'payments and credits, payment/credit, *信用卡还款*',
  /** A label that is money in, on any account. */
  wages: `*payroll*, *salary*, *wages*, *salaire*, *gehalt*, *nómina*, *stipendio*, *salaris*,
    *salário*, *wynagrodzenie*, *mzda*, lön, lønn, *palkka*, *maaş, *給与*, *工资*, *薪資*`,
  /** The heading of an amount before conversion. */
  foreign: `*orig*, *foreign*, local*, *instructed*, *étrang*, *ursprung*, *fremd*, *extranj*,
    *ester[ao]*, *oorspr*`,
  /** A heading of figures that are never what was paid. */
  notAnAmount: `*rate*, *kurs*, *koers*, *taux*, *cambio*, *(?<!after)fee(s), *fee amount*, *tax*,
    vat*, *refunded*, *limit*, *commis*, *gebühr*, *frais*, *kosten*`,
  /** Begins the headings of the side that pays, where a row has both sides. */
  source: 'source*, sent*, from*',
  /** Begins the headings of the side that is paid. */
  target: 'target*, received*, destination*, to(?!tal)*',
  /** Ends the heading of a side's name. */
  name: '*name',
  /** The heading of the message in such a row. */
  reference: 'reference',
  /** The direction of a conversion between the person's own balances. */
  ownTransfer: 'neutral',
};
