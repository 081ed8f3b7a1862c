// Headings that are read as an English one. The `bank` lists of each language settle the keys of
// stored transactions and so cannot grow: a new heading goes here. An entry is a whole heading, in
// the form of schema/bank-words.ts, without what stands in brackets at its end.

import type { WordList } from '../schema/word-list.ts';

export const HEADING_SYNONYMS: Record<string, WordList> = {
  Date: `年月日, (ご)利用(年月)日, (お)取扱日, 勘定日, 交易时间, 交易時間, 交易创建时间, 记账时间,
    交易日, 记账日, 帳務日, 入帳日, 消費日`,
  Amount: '金額, 交易金額, 发生额, 入出金(金額|額), 入出金金額',
  'Money out': `(お)支払(い)金額, お支払い, (ご)利用(金)額, 払出(し)(金)額, 払戻(金)額, 借方(发生额|金额),
    支取(金额), 转出金额, 提款(金額), 提出(金額), 消費金額`,
  'Money in': `(お)預(か)り(金額), 受入(金)額, 贷方(发生额|金额), 存入(金额|金額), 转入金额,
    存款(金額)`,
  'Money in or out': '收/支, 收支(类型), 借贷(标志|方向), 借/贷',
  Balance: '現在(貸付)高, 餘額, 結餘, 结余, guthaben, atlikums, likutis, jääk',
  'Balance impact': `auswirkung auf guthaben, impact sur le solde, repercusiones en el saldo,
    impatto sul saldo, effect op saldo, impacto no saldo`,
  Fee: `frais, gebühr, comisión, commissione, costo, kosten, comissão, opłata, poplatek, avgift,
    gebyr, palkkio, 手数料, 手续费`,
  Currency: '通貨, 币种, 幣別, 货币',
  'Original amount': '現地(利用|通貨)(金)額, 海外通貨利用金額, 原币金额, 外幣金額, 外币金额',
  'Original currency': '現地通貨, 原币种, 外幣幣別',
  Payee:
    '(ご)利用{店名|先}*, 取引先, 交易对方, 对方户名, 對方戶名, 商户名称, saņēmējs/maksātājs, saaja/maksja',
  Description: '商品(说明|名称), 交易說明, 交易说明, informācija saņēmējam, selgitus',
  Status: '交易状态, 当前状态, 交易狀態',
  'Transaction ID': '交易订单号, 交易单号, 交易号',
  'Payment method': '收/付款方式, 支付方式',
  'Account number': 'klienta konts, kliendi konto',
};
