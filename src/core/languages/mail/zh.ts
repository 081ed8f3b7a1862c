import type { MailWords } from '../schema/mail-words.ts';

export const zh: MailWords = {
  subjects: {
    invoice: '发票, 發票, 账单, 帳單',
    refund: '退款',
    receipt: '收据, 收據',
    purchase: '订单, 訂單, 购买, 購買, 付款, 支付, 行程, 预订',
    noBill: '报价, 報價, 催款, 提醒, 逾期, 失败, 失敗',
    news: '发货, 出貨, 送达, 购物车, 促销, 優惠, 优惠',
    ready: '已生成, 已出',
    paymentReceived: '已收到(您的)付款',
  },
  headers: {
    from: '发件人, 寄件者, 寄件人',
    date: '日期, 发送时间, 时间, 寄件日期',
    subject: '主题, 主旨',
    other: '收件人, 收件者, 抄送, 副本',
    prefixes: '转发, 轉寄, 回复, 答复',
  },
};
