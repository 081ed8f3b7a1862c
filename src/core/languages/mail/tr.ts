import type { MailWords } from '../schema/mail-words.ts';

export const tr: MailWords = {
  subjects: {
    invoice: '(e)fatura*',
    refund: 'iade*',
    receipt: 'makbuz*, fiş(i)(niz), dekont*',
    purchase: 'sipariş*, ödeme*, yolculu*, rezervasyon*, abonelik',
    noBill: 'teklif*, hatırlatma*, gecikmiş, başarısız',
    news: 'kargo*, yolda, teslim edildi, sepet*, kampanya*, bülten*',
    ready: 'hazır',
    paymentReceived: 'ödemeniz alındı',
  },
  headers: {
    from: 'kimden, gönderen',
    date: 'tarih, gönderildi, gönderilen',
    subject: 'konu',
    other: 'kime, alıcı, bilgi',
    prefixes: 'ilt, ynt',
  },
};
