import type { PaymentWords } from '../schema/payment-words.ts';

export const zh: PaymentWords = {
  names: {
    banking: '消费, 消費, 转账, 轉帳, 支付宝, 财付通, 退款',
    filler: '中国, 中國, 北京, 上海, 台灣, china',
    trades: '酒店, 银行, 电力, 保险',
  },
};
