import type { MailWords } from '../schema/mail-words.ts';

export const ja: MailWords = {
  subjects: {
    invoice: '請求',
    refund: '返金',
    receipt: '領収, レシート',
    purchase: '注文, 購入, 支払, 決済, 予約, ご利用, 乗車',
    noBill: '見積, 督促, 未払, リマインダー, 失敗, 更新予定',
    news: '発送, 出荷, 配達, カート, セール, メルマガ, キャンペーン',
    ready: '確定のお知らせ',
    paymentReceived: '入金確認, 入金を確認',
  },
  headers: {
    from: '差出人, 送信者, 送信元',
    date: '日付, 日時, 送信日時',
    subject: '件名',
    other: '宛先, 返信先',
    prefixes: '転送, 返信',
  },
};
